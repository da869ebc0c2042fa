//! A look at the server that changes nothing.

use async_nats::jetstream::ErrorCode;
use async_nats::jetstream::context::GetStreamErrorKind;

use super::{Bus, BusError, JOBS_STREAM, failed};

/// What decides whether a server will do.
pub struct Inspection {
    /// Its host and port.
    pub address: String,
    /// Its version, as it states it.
    pub version: String,
    /// The bytes of its largest message.
    pub max_payload: usize,
    /// Whether JetStream answers this user.
    pub jetstream: Result<(), BusError>,
}

impl Bus {
    /// Asks the server about itself.
    pub async fn inspect(&self) -> Inspection {
        // The client cannot read NATS 2.9's account report. But only JetStream can miss a stream.
        let jetstream = self.jetstream.get_stream(JOBS_STREAM).await.map(drop).or_else(|error| {
            match error.kind() {
                GetStreamErrorKind::JetStream(cause)
                    if cause.error_code() == ErrorCode::STREAM_NOT_FOUND =>
                {
                    Ok(())
                }
                _ => Err(failed(error)),
            }
        });
        let async_nats::ServerInfo { version, max_payload, .. } = self.client.server_info();
        Inspection { address: self.address.clone(), version, max_payload, jetstream }
    }
}
