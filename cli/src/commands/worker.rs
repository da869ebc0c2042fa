//! `ftsp worker`.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use ftsp_model::Settings;
use ftsp_worker::{Cores, Options, available_cores, find_program};

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::service::{nats_once_up, stop_on_signal};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  NATS_URL=nats://ftsp:PASSWORD@bus ftsp worker --threads 8")]
pub struct Worker {
    #[command(flatten)]
    capacity: Capacity,
    /// Exit after this long with no job, so that a scheduler has the machine back
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..))]
    exit_when_idle: Option<u64>,
}

/// The options of any worker, that of `ftsp run` included.
#[derive(clap::Args)]
pub struct Capacity {
    /// How many solver threads to run at once [default: one for each physical core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
    /// The time between the checkpoints of a pbc job
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    checkpoint_interval: u64,
    /// Drop a job's certificate once it is larger than this
    #[arg(long, value_name = "MIB", default_value_t = 200)]
    #[arg(value_parser = clap::value_parser!(u8).range(..=200))]
    certificate_limit: u8,
    /// Run this command, with no shell, for the jobs whose `program` is NAME. Give it once for each
    #[arg(long = "solver", value_name = "NAME=COMMAND", value_parser = parse_solver)]
    solvers: Vec<(String, Vec<String>)>,
}

impl Worker {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let idle_limit = self.exit_when_idle.map(Duration::from_secs);
        let options = Options { idle_limit, ..self.capacity.options()? };
        let address = environment.nats_address()?;
        let stop = stop_on_signal()?;
        let bus = tokio::select! {
            bus = nats_once_up(&address) => bus?,
            () = stop.cancelled() => return Ok(()),
            () = tokio::time::sleep(idle_limit.unwrap_or(Duration::MAX)) => {
                tracing::warn!("NATS was never reached, so there was no job; leaving");
                return Ok(());
            }
        };
        Ok(ftsp_worker::run(bus, options, stop).await?)
    }
}

impl Capacity {
    pub fn options(&self) -> Result<Options, BadInput> {
        let cores = available_cores();
        if let Some(threads) = self.threads.filter(|&threads| threads > cores) {
            return Err(BadInput(format!(
                "--threads {threads} is more than the {cores} cores here, and would falsify the timings"
            )));
        }
        let mut programs = BTreeMap::new();
        for (name, command) in &self.solvers {
            if programs.insert(name.clone(), command.clone()).is_some() {
                return Err(BadInput(format!("--solver gives two commands for {name}")));
            }
        }
        Ok(Options {
            programs,
            cores: Cores::here(self.threads),
            checkpoint_interval: Duration::from_secs(self.checkpoint_interval),
            certificate_limit: usize::from(self.certificate_limit) << 20,
            idle_limit: None,
            campaign: None,
            job_arguments: &["job"],
        })
    }
}

/// The command is split into words as a shell would split it, and nothing in it is expanded.
fn parse_solver(text: &str) -> Result<(String, Vec<String>), String> {
    let (name, command) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
    if !Settings::is_program_name(name) {
        return Err("the name must be up to 64 letters, digits, `.`, `_` and `-`".into());
    }
    let words = shlex::split(command).ok_or("the command has a quote that is not closed")?;
    let program = words.first().ok_or("the command is empty")?;
    match find_program(program) {
        Some(_) => Ok((name.into(), words)),
        None => Err(format!("{program} is not a program that can be run here")),
    }
}
