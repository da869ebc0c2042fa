//! `ftsp coordinator` and `ftsp worker`: the roles of a cluster.

use std::fmt::Display;
use std::time::Duration;

use anyhow::Result;
use ftsp_coordinator::{Database, Error};
use ftsp_shared::{Bus, BusError, NatsAddress};
use ftsp_worker::available_cores;
use tokio::signal::unix::{SignalKind, signal};
use tokio_util::sync::CancellationToken;

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::http::Http;

/// The pause between tries to reach a server that is not up yet.
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    DATABASE_URL=postgres://ftsp:PASSWORD@db/ftsp NATS_URL=nats://ftsp:PASSWORD@bus ftsp coordinator")]
pub struct Coordinator {
    #[command(flatten)]
    http: Http,
}

impl Coordinator {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let port = self.http.bind().await?;
        let (url, address) = (environment.database_url()?, environment.nats_address()?);
        let stop = stop_on_signal()?;
        let connect = async {
            let is_down =
                |error: &Error| matches!(error, Error::Unreachable(..) | Error::Database(_));
            anyhow::Ok((
                once_up(|| Database::connect(&url), is_down).await?,
                nats_once_up(&address).await?,
            ))
        };
        if let Some((database, bus)) = stop.run_until_cancelled(connect).await.transpose()? {
            port.serve(&database, &bus);
            ftsp_coordinator::coordinate(&database, &bus, &stop).await;
        }
        Ok(())
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  NATS_URL=nats://ftsp:PASSWORD@bus ftsp worker --threads 8")]
pub struct Worker {
    /// How many solver threads to run at once [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// The time between the checkpoints of a pbc job
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    checkpoint_interval: u64,
}

impl Worker {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let options = self.options()?;
        let address = environment.nats_address()?;
        let stop = stop_on_signal()?;
        if let Some(bus) = stop.run_until_cancelled(nats_once_up(&address)).await.transpose()? {
            ftsp_worker::run(bus, options, stop).await?;
        }
        Ok(())
    }

    pub fn options(&self) -> Result<ftsp_worker::Options, BadInput> {
        let cores = available_cores();
        match self.threads.unwrap_or(cores) {
            threads if threads > cores => Err(BadInput(format!(
                "--threads {threads} is more than the {cores} cores here, and would falsify the timings"
            ))),
            threads => Ok(ftsp_worker::Options {
                threads,
                checkpoint_interval: Duration::from_secs(self.checkpoint_interval),
                campaign: None,
                job_arguments: &["job"],
            }),
        }
    }
}

/// A token that SIGTERM or Ctrl-C cancels.
pub fn stop_on_signal() -> Result<CancellationToken> {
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

async fn nats_once_up(address: &NatsAddress) -> Result<Bus, BusError> {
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
