//! Reaching NATS, with credentials and TLS.

use std::path::PathBuf;
use std::time::Duration;

use async_nats::{ConnectErrorKind, ConnectOptions, Event, ServerAddr, jetstream};
use percent_encoding::percent_decode_str;

use super::{Bus, BusError};

/// Short, so that workers are heard again well within their leases when NATS comes back.
const RECONNECT_DELAY: Duration = Duration::from_millis(500);

/// A connection that leaves a few pings unanswered is dropped and made anew.
const PING_INTERVAL: Duration = Duration::from_secs(5);

/// Where NATS is. It has no `Debug`, because the URL may hold a password.
#[derive(Clone)]
pub struct NatsAddress {
    /// `nats://` or `tls://`, then `USER:PASSWORD@` or `TOKEN@` if needed, then the host and port.
    pub url: String,
    /// A PEM file of the authority that signed the server's certificate. It makes TLS required.
    pub authority: Option<PathBuf>,
}

impl Bus {
    /// Connects, trying once. From then on a lost connection is made again without end.
    pub async fn connect(address: &NatsAddress) -> Result<Self, BusError> {
        let server: ServerAddr = address.url.parse().map_err(|_| BusError::InvalidUrl)?;
        let mut options = credentials(&server)
            .ping_interval(PING_INTERVAL)
            .reconnect_delay_callback(|attempt| RECONNECT_DELAY * u32::from(attempt > 1))
            .event_callback(|event| async move {
                if matches!(event, Event::Disconnected) {
                    tracing::warn!("lost the connection to NATS; reconnecting");
                }
            });
        if let Some(authority) = &address.authority {
            options = options.add_root_certificates(authority.clone()).require_tls(true);
        }

        // The client library logs the addresses that it is given.
        let place = format!("{}:{}", server.host(), server.port());
        let mut url = server.into_inner();
        url.set_password(None).and(url.set_username("")).map_err(|()| BusError::InvalidUrl)?;

        match options.connect(url.as_str()).await {
            Ok(client) => {
                Ok(Self { address: place, jetstream: jetstream::new(client.clone()), client })
            }
            Err(error) if is_passing(&error) => {
                Err(BusError::Unreachable(place, error.to_string()))
            }
            Err(error) => Err(BusError::Refused(place, error.to_string())),
        }
    }
}

fn credentials(server: &ServerAddr) -> ConnectOptions {
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    match (server.username().map(decoded), server.password().map(decoded)) {
        (Some(user), Some(password)) => ConnectOptions::with_user_and_password(user, password),
        (Some(token), None) => ConnectOptions::with_token(token),
        (None, _) => ConnectOptions::new(),
    }
}

/// Whether a server that is not up yet would explain the error. A bad certificate is invalid data.
fn is_passing(error: &async_nats::ConnectError) -> bool {
    let cause = std::error::Error::source(error).and_then(|e| e.downcast_ref::<std::io::Error>());
    matches!(
        error.kind(),
        ConnectErrorKind::Io | ConnectErrorKind::Dns | ConnectErrorKind::TimedOut
    ) && cause.is_none_or(|cause| cause.kind() != std::io::ErrorKind::InvalidData)
}
