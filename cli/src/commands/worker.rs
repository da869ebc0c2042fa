//! `ftsp worker`.

use std::time::Duration;

use anyhow::Result;
use ftsp_worker::available_cores;

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::service::{nats_once_up, stop_on_signal};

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
