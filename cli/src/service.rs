//! What the long-running commands share: stopping on a signal, and waiting for servers.

use std::fmt::Display;
use std::time::Duration;

use ftsp_coordinator::{Database, Error};
use ftsp_shared::{Bus, BusError, NatsAddress};
use tokio::signal::unix::{SignalKind, signal};
use tokio_util::sync::CancellationToken;

/// The pause between tries to reach a server that is not up yet.
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// A token that SIGTERM or Ctrl-C cancels.
pub fn stop_on_signal() -> std::io::Result<CancellationToken> {
    let stop = CancellationToken::new();
    for kind in [SignalKind::terminate(), SignalKind::interrupt()] {
        let (mut signals, stop) = (signal(kind)?, stop.clone());
        tokio::spawn(async move {
            signals.recv().await;
            stop.cancel();
        });
    }
    Ok(stop)
}

pub async fn database_once_up(url: &str) -> Result<Database, Error> {
    let is_down = |error: &Error| matches!(error, Error::Unreachable(..) | Error::Database(_));
    once_up(|| Database::connect(url), is_down).await
}

pub async fn nats_once_up(address: &NatsAddress) -> Result<Bus, BusError> {
    once_up(|| Bus::connect(address), |error| matches!(error, BusError::Unreachable(..))).await
}

/// Connects as soon as the server is up: a cluster's parts may start in any order.
async fn once_up<T, E: Display, F: Future<Output = Result<T, E>>>(
    connect: impl Fn() -> F,
    is_down: impl Fn(&E) -> bool,
) -> Result<T, E> {
    let mut warned = false;
    loop {
        match connect().await {
            Err(error) if is_down(&error) && !warned => tracing::warn!("{error}; waiting for it"),
            Err(error) if is_down(&error) => {}
            outcome => return outcome,
        }
        warned = true;
        tokio::time::sleep(RETRY_INTERVAL).await;
    }
}
