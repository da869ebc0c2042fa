//! The `ftsp` binary: arguments, terminal output, and the private local servers.

mod arguments;
mod commands;
mod environment;
mod failure;
mod floor;
mod http;
mod instance;
mod output;
mod private;
mod reading;
mod secrets;
mod service;
mod version;
mod watch;

use std::process::ExitCode;

use arguments::Arguments;

/// A proof's threads free what others have allocated. With glibc's allocator they slow each
/// other more than with this one.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let outcome = secrets::hide_from_process_list().and_then(|()| {
        // Uncaught, a limit on the size of files would kill the process, which would leave its draft.
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default())?;
        let Arguments { command, environment } = Arguments::read();
        command.run(&environment).map_err(|error| environment.explain(error))
    });
    outcome.map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS)
}
