//! The connection to NATS, and every subject and stream on it.

mod connect;
mod inspection;
mod jobs;
mod reports;
mod signals;

use std::sync::atomic::Ordering;
use std::time::Duration;

use async_nats::jetstream::stream::{self, RetentionPolicy, Stream};
use async_nats::jetstream::{self, object_store};
pub use connect::NatsAddress;
pub use inspection::Inspection;
pub use reports::Claim;

use crate::codec::CodecError;
use crate::{Store, queue};

const JOBS_STREAM: &str = "FTSP_JOBS";
const REPORTS_STREAM: &str = "FTSP_REPORTS";
const REPORTS_SUBJECT: &str = "ftsp.reports";
const BUCKET: &str = "FTSP_OBJECTS";

/// Objects expire, so that none is left behind for ever. Those still needed are stored again.
const OBJECT_LIFETIME: Duration = Duration::from_secs(7 * 24 * 3600);

/// Why NATS could not be used.
#[derive(Debug, thiserror::Error)]
pub enum BusError {
    /// The URL is not one of NATS. It is not quoted, since it may hold a password.
    #[error("the NATS URL is not valid: it should look like nats://USER:PASSWORD@HOST:4222")]
    InvalidUrl,
    /// The server answered and the connection failed, which trying again will not mend.
    #[error("NATS at {0} cannot be used: {1}")]
    Refused(String, String),
    /// The server did not answer.
    #[error("NATS at {0} cannot be reached: {1}")]
    Unreachable(String, String),
    /// A request failed.
    #[error("NATS: {0}")]
    Failed(String),
    /// A message could not be encoded.
    #[error(transparent)]
    Codec(#[from] CodecError),
}

pub(crate) fn failed(cause: impl ToString) -> BusError {
    BusError::Failed(cause.to_string())
}

/// A connection that mends itself. Its clones share it.
#[derive(Clone)]
pub struct Bus {
    /// The host and port, without the credentials.
    address: String,
    client: async_nats::Client,
    jetstream: jetstream::Context,
}

impl Bus {
    /// How many times the connection has been made. After a change, NATS may have lost anything.
    pub fn connections(&self) -> u64 {
        self.client.statistics().connects.load(Ordering::Relaxed)
    }

    /// Creates the streams and the store, where they are missing.
    pub async fn prepare(&self) -> Result<(), BusError> {
        let jobs = format!("{}.>", queue::SUBJECT_PREFIX);
        for (name, subject) in [(JOBS_STREAM, jobs), (REPORTS_STREAM, REPORTS_SUBJECT.into())] {
            let config = stream::Config {
                name: name.into(),
                subjects: vec![subject],
                retention: RetentionPolicy::WorkQueue,
                ..Default::default()
            };
            self.jetstream.get_or_create_stream(config).await.map_err(failed)?;
        }
        if self.store().await.is_err() {
            let config = object_store::Config {
                bucket: BUCKET.into(),
                max_age: OBJECT_LIFETIME,
                ..Default::default()
            };
            self.jetstream.create_object_store(config).await.map_err(failed)?;
        }
        Ok(())
    }

    /// The store of instances and checkpoints.
    pub async fn store(&self) -> Result<Store, BusError> {
        self.jetstream.get_object_store(BUCKET).await.map(Store).map_err(failed)
    }

    async fn stream(&self, name: &str) -> Result<Stream<()>, BusError> {
        self.jetstream.get_stream_no_info(name).await.map_err(failed)
    }
}
