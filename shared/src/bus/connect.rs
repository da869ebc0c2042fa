//! Reaching NATS, and staying connected to it.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::Duration;

use async_nats::{ConnectErrorKind, Event, jetstream};

use super::address::Servers;
use super::{Bus, BusError, NatsAddress};
use crate::tls;

/// Short, so that workers are heard again well within their leases when NATS comes back.
const RECONNECT_DELAY: Duration = Duration::from_millis(500);

/// A connection is dropped at the third ping with no answer. The client may then try the same silent
/// server once more, and must still reach another of the cluster within a lease.
const PING_INTERVAL: Duration = Duration::from_secs(2);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// A server that forbids replies objects to each in other words.
const MOST_WARNINGS: usize = 20;

impl Bus {
    /// Connects, trying each server once. From then on a lost connection is made again without end.
    pub async fn connect(address: &NatsAddress) -> Result<Self, BusError> {
        let servers = Servers::read(&address.url)?;
        let troubles = Troubles::default();
        let options = (address.files.options(servers.login.as_deref())?)
            .ping_interval(PING_INTERVAL)
            .connection_timeout(CONNECT_TIMEOUT)
            .reconnect_delay_callback(|attempt| RECONNECT_DELAY * u32::from(attempt > 1))
            .event_callback(move |event| {
                troubles.note(&event);
                async {}
            });
        let places = servers.places();
        match options.connect(servers.addresses).await {
            Ok(client) => {
                Ok(Self { address: places, jetstream: jetstream::new(client.clone()), client })
            }
            Err(error) if is_passing(&error) => {
                Err(BusError::Unreachable(places, error.to_string()))
            }
            Err(error) => Err(BusError::Refused(places, tls::explain(error.to_string()))),
        }
    }
}

/// The warnings since the connection was last made, which are not repeated.
#[derive(Default)]
struct Troubles(Mutex<HashSet<String>>);

impl Troubles {
    /// Tells of what no request would: a login that has expired, or a subject that is not allowed.
    fn note(&self, event: &Event) {
        let Ok(mut given) = self.0.lock() else { return };
        let warning = match event {
            Event::Connected => return given.clear(),
            Event::Disconnected => "lost the connection to NATS; reconnecting".into(),
            Event::ServerError(error) => format!("NATS objects: {error}"),
            Event::ClientError(error) => format!("cannot reconnect yet ({error})"),
            _ => return,
        };
        if given.len() < MOST_WARNINGS && given.insert(warning.clone()) {
            tracing::warn!("{warning}");
        }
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
