//! The commands, a file each.

mod best;
mod campaign;
mod check;
mod completions;
mod coordinator;
mod doctor;
mod export;
mod generate;
mod local;
mod parameters;
mod pick;
mod report;
mod run;
mod solve;
mod sql;
mod suite;
mod tune;
mod verify;
mod worker;

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::Result;
use tracing_subscriber::EnvFilter;
use tracing_subscriber::field::MakeExt;
use tracing_subscriber::fmt::format::debug_fn;

use crate::environment::Environment;
use crate::failure::WithLog;
use crate::output::escape;
use crate::private::{self, Server};

/// What is logged unless `RUST_LOG` says otherwise. The libraries' failures reach the user as ours.
const NO_LOG: &str = "off";
const QUIET_LOG: &str = "ftsp=warn";
const SERVICE_LOG: &str = "ftsp=info";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find a cheap tour of one instance, with a proof of optimality if time allows
    Solve(solve::Solve),
    /// Plan a warehouse's day: a route and a pick list for each order, from its stock and its floor
    Pick(Box<pick::Pick>),
    /// List the parameters that `solve --set` and campaigns can change
    Parameters(parameters::ListParameters),
    /// Check a tour and recompute its cost
    Check(check::Check),
    /// Check a certificate, and say what lower bound it proves
    Verify(verify::Verify),
    /// Write an instance as a compact model, for any MIP solver
    Export(export::Export),
    /// Make new instances by one of the two published rules
    Generate(generate::Generate),
    /// Install, list or export the 185-instance benchmark
    #[command(subcommand)]
    Suite(suite::Suite),
    /// Run a campaign on this machine. Run it again to resume
    Run(run::Run),
    /// Search for a solver's best parameters, and test them on other instances. Run it again to resume
    Tune(tune::Tune),
    /// Hand out the jobs of every campaign, and store their results
    Coordinator(coordinator::Coordinator),
    /// Run jobs for a coordinator
    Worker(worker::Worker),
    /// Submit, follow, steer, export, import and delete campaigns
    #[command(subcommand)]
    Campaign(campaign::Campaign),
    /// Show, export or import the best known tours
    Best(best::Best),
    /// Query the results
    Sql(sql::Sql),
    /// Compare the solvers of some campaigns, in tables and plots
    Report(report::MakeReport),
    /// Say what this machine lacks, and how to get it. It changes nothing
    Doctor(doctor::Doctor),
    /// Print a shell's script for completing ftsp's commands
    Completions(completions::Completions),
    /// Run jobs for the worker that started this process
    #[command(hide = true)]
    Job,
    /// Run a job's outside program, and leave nothing of it behind
    #[command(hide = true)]
    Subreaper { job: u32, program: String, arguments: Vec<String> },
    /// Keep a private server up while it has users
    #[command(hide = true)]
    Keep { server: Server, folder: PathBuf },
}

impl Command {
    pub fn run(self, environment: &Environment) -> Result<()> {
        match self {
            Self::Solve(command) => command.run(environment),
            Self::Pick(command) => command.run(),
            Self::Parameters(command) => command.run(),
            Self::Check(command) => command.run(environment),
            Self::Verify(command) => command.run(environment),
            Self::Export(command) => command.run(environment),
            Self::Generate(command) => command.run(environment),
            Self::Suite(command) => command.run(environment),
            Self::Run(command) => block_on(QUIET_LOG, command.run(environment)),
            Self::Tune(command) => block_on(QUIET_LOG, command.run(environment)),
            Self::Coordinator(command) => block_on(SERVICE_LOG, command.run(environment)),
            Self::Worker(command) => block_on(SERVICE_LOG, command.run(environment)),
            Self::Campaign(command) => block_on(QUIET_LOG, command.run(environment)),
            Self::Best(command) => block_on(QUIET_LOG, command.run(environment)),
            Self::Sql(command) => block_on(QUIET_LOG, command.run(environment)),
            Self::Report(command) => block_on(QUIET_LOG, command.run(environment)),
            Self::Doctor(command) => block_on(NO_LOG, command.run(environment)),
            Self::Completions(command) => command.run(),
            Self::Job => Ok(ftsp_worker::run_jobs()?),
            Self::Subreaper { job, program, arguments } => {
                std::process::exit(ftsp_worker::run_as_subreaper(job, &program, &arguments)?.into())
            }
            Self::Keep { server, folder } => Ok(private::keep(server, &folder).map_err(WithLog)?),
        }
    }
}

fn block_on(log: &str, command: impl Future<Output = Result<()>>) -> Result<()> {
    // A message may quote a file's name, or what an outside program said.
    let fields =
        debug_fn(|line, field, value| match (field.name(), escape(&format!("{value:?}"))) {
            ("message", text) => write!(line, "{text}"),
            (name, text) => write!(line, "{name}={text}"),
        });
    tracing_subscriber::fmt()
        .fmt_fields(fields.delimited(" "))
        .with_env_filter(EnvFilter::try_from_default_env().unwrap_or_else(|_| log.into()))
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .with_target(false)
        .init();
    // The cores are the solvers'. Two threads keep heartbeats going while one decodes an instance.
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    runtime.block_on(command)
}
