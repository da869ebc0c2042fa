//! The child process that runs one job. It has no network and no async runtime, and it ends the
//! moment that its worker is gone.

mod host;
mod saved;
mod usage;

use std::io::{self, BufReader, Read};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use ftsp_model::Instance;
use ftsp_shared::{Ending, blob};
use host::JobHost;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::wire::{self, Start};

/// How often the child checks its memory and passes its bounds to the worker.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// The exit code after a panic, which is Rust's own.
const PANICKED: i32 = 101;

/// Runs the job that a worker sends on standard input.
pub fn run_job() -> io::Result<()> {
    // A panic in any of the solver's threads ends the job, where it might have left others waiting.
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}");
        signal_hook::low_level::exit(PANICKED);
    }));
    usage::volunteer_for_the_oom_killer();

    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let mut from_worker = BufReader::new(socket.try_clone()?);
    let start: Start = wire::message(&wire::read_frame(&mut from_worker)?)?;
    let instance: Instance =
        blob::decode(&wire::read_frame(&mut from_worker)?).map_err(io::Error::other)?;
    let checkpoint = wire::read_frame(&mut from_worker)?;
    let host = Arc::new(JobHost::new(start, instance, checkpoint, socket));

    // A terminal, systemd and Slurm signal the children along with their worker.
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, host.hand_back_flag())?;
    }
    let (obeying, watching) = (Arc::clone(&host), Arc::clone(&host));
    thread::spawn(move || exit_after(obey(&obeying, from_worker)));
    thread::spawn(move || exit_after(watch(&watching)));

    let ending = host.solve();
    host.end(host.memory_fault().map_or(ending, Ending::Failed))
}

fn obey(host: &JobHost, mut from_worker: impl Read) -> io::Result<()> {
    loop {
        host.obey(wire::message(&wire::read_frame(&mut from_worker)?)?);
    }
}

fn watch(host: &JobHost) -> io::Result<()> {
    loop {
        thread::sleep(WATCH_INTERVAL);
        if let Some(reason) = host.memory_fault() {
            return host.end(Ending::Failed(reason));
        }
        host.send_progress()?;
    }
}

fn exit_after(result: io::Result<()>) {
    if let Err(error) = result {
        // Not `eprintln`, which panics when the worker is gone.
        io::Write::write_all(&mut io::stderr(), error.to_string().as_bytes()).ok();
    }
    // No destructors of C++ statics may run under a solver that is still at work.
    signal_hook::low_level::exit(1);
}
