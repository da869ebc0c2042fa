//! The `ftsp` binary: arguments, terminal output, and the private local servers.

mod choice;
mod commands;
mod environment;
mod failure;
mod http;
mod instance;
mod output;
mod private;
mod secrets;
mod service;
mod watch;

use std::process::ExitCode;

use clap::Parser;

/// Solves the Family Traveling Salesman Problem, and runs benchmark campaigns on one machine or many.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    environment: environment::Environment,
}

fn main() -> ExitCode {
    let outcome = secrets::hide_from_process_list().and_then(|()| {
        let Arguments { command, environment } = Arguments::parse();
        command.run(&environment)
    });
    outcome.map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS)
}
