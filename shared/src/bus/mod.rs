//! The connection to NATS, and every subject and stream on it.

mod address;
mod connect;
mod credentials;
mod inspection;
mod jobs;
mod reports;
mod signals;
mod sizes;
mod streams;

use std::sync::atomic::Ordering;

pub use address::NatsAddress;
use async_nats::jetstream::stream::Stream;
use async_nats::jetstream::{self, ErrorCode};
pub use credentials::NatsFiles;
pub use inspection::Inspection;
pub use reports::Claim;
pub use streams::REPLICAS;

use crate::Store;
use crate::codec::CodecError;

const JOBS_STREAM: &str = "FTSP_JOBS";
const REPORTS_STREAM: &str = "FTSP_REPORTS";
const REPORTS_SUBJECT: &str = "ftsp.reports";
pub(crate) const STORE_STREAM: &str = "FTSP_STORE";
pub(crate) const STORE_PREFIX: &str = "ftsp.store";

/// How a server says that its own storage, or the account's, is used up.
const FULL_CODES: [ErrorCode; 3] = [
    ErrorCode::INSUFFICIENT_RESOURCES,
    ErrorCode::STORAGE_RESOURCES_EXCEEDED,
    ErrorCode::ACCOUNT_RESOURCES_EXCEEDED,
];

/// The same, under codes that have other causes too.
const FULL_PHRASES: [&str; 3] = ["insufficient storage", "maximum bytes exceeded", "no space left"];

/// Why NATS could not be used.
#[derive(Debug, thiserror::Error)]
pub enum BusError {
    /// The URL is not one of NATS. It is not quoted, since it may hold a password.
    #[error(
        "the NATS URL is not valid: it should look like nats://USER:PASSWORD@HOST:4222, with \
         the password percent-encoded, and commas between servers"
    )]
    InvalidUrl,
    /// A file of credentials cannot be used, or the credentials contradict each other.
    #[error("{0}")]
    InvalidCredentials(String),
    /// The server answered and the connection failed, which trying again will not mend.
    #[error("NATS at {0} cannot be used: {1}")]
    Refused(String, String),
    /// The server did not answer.
    #[error("NATS at {0} cannot be reached: {1}")]
    Unreachable(String, String),
    /// The storage of the server or of the account is used up. Reading and removing still work.
    #[error("NATS is full: {0}")]
    Full(String),
    /// A request failed.
    #[error("NATS: {0}")]
    Failed(String),
    /// A message could not be encoded.
    #[error(transparent)]
    Codec(#[from] CodecError),
}

/// Each of the client's many errors wraps the server's in its own way, but all of them print it.
pub(crate) fn failed(cause: impl ToString) -> BusError {
    let cause = cause.to_string();
    let is_full = FULL_CODES.iter().any(|code| cause.contains(&format!("error code {})", code.0)))
        || FULL_PHRASES.iter().any(|phrase| cause.contains(phrase));
    if is_full { BusError::Full(cause) } else { BusError::Failed(cause) }
}

/// A connection that mends itself. Its clones share it.
#[derive(Clone)]
pub struct Bus {
    /// The hosts and ports, without the credentials.
    address: String,
    client: async_nats::Client,
    jetstream: jetstream::Context,
}

impl Bus {
    /// How many times the connection has been made. After a change, NATS may have lost anything.
    pub fn connections(&self) -> u64 {
        self.client.statistics().connects.load(Ordering::Relaxed)
    }

    /// The store of instances and checkpoints.
    pub async fn store(&self) -> Result<Store, BusError> {
        let stream = self.stream(STORE_STREAM).await?;
        stream.get_info().await.map_err(failed)?;
        Ok(Store { jetstream: self.jetstream.clone(), stream })
    }

    async fn stream(&self, name: &str) -> Result<Stream<()>, BusError> {
        self.jetstream.get_stream_no_info(name).await.map_err(failed)
    }
}
