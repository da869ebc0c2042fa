//! The child process that runs a job. It has no network and no async runtime, and it ends the
//! moment that its worker is gone.

mod certificate;
mod external;
mod host;
mod lessons;
mod saved;
mod split_order;
mod usage;

use std::io::{self, BufReader};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use host::JobHost;
use parking_lot::Mutex;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::wire::{self, Instruction};

/// How often the child checks its memory and passes its bounds to the worker.
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// The exit code after a panic, which is Rust's own.
const PANICKED: i32 = 101;

/// The job that is running. Once it is taken out, only the main thread reports on it.
static CURRENT: Mutex<Option<Arc<JobHost>>> = Mutex::new(None);

/// Runs the jobs that a worker sends on standard input, one at a time.
pub fn run_jobs() -> io::Result<()> {
    // A panic in any of the solver's threads ends the job, where it might have left others waiting.
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}");
        signal_hook::low_level::exit(PANICKED);
    }));
    usage::volunteer_for_the_oom_killer();

    // A terminal, systemd and Slurm signal the children along with their worker.
    let hand_back = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&hand_back))?;
    }
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (arrived, jobs) = mpsc::channel();
    thread::spawn(move || exit_after(obey(socket, &hand_back, &arrived)));
    thread::spawn(|| exit_after(watch()));

    for host in jobs {
        let ending = host.solve();
        *CURRENT.lock() = None;
        host.end(host.memory_fault().unwrap_or(ending))?;
    }
    Ok(())
}

fn obey(
    socket: UnixStream,
    hand_back: &Arc<AtomicBool>,
    jobs: &Sender<Arc<JobHost>>,
) -> io::Result<()> {
    let mut from_worker = BufReader::new(socket.try_clone()?);
    let to_worker = Arc::new(Mutex::new(socket));
    loop {
        match wire::message(&wire::read_frame(&mut from_worker)?)? {
            Instruction::Start(start) => {
                let (to_worker, hand_back) = (Arc::clone(&to_worker), Arc::clone(hand_back));
                let host =
                    Arc::new(JobHost::receive(*start, &mut from_worker, to_worker, hand_back)?);
                *CURRENT.lock() = Some(Arc::clone(&host));
                jobs.send(host).ok();
            }
            Instruction::Order(action) => {
                if let Some(host) = &*CURRENT.lock() {
                    host.obey(action);
                }
            }
            Instruction::Lesson(lesson) => {
                if let Some(host) = &*CURRENT.lock() {
                    host.lessons.lock().hear(lesson);
                }
            }
        }
    }
}

fn watch() -> io::Result<()> {
    loop {
        thread::sleep(WATCH_INTERVAL);
        if let Some(host) = &*CURRENT.lock() {
            if let Some(failure) = host.memory_fault() {
                return host.end(failure);
            }
            host.send_progress()?;
        }
    }
}

fn exit_after(result: io::Result<()>) {
    if let Err(error) = result {
        // Not `eprintln`, which panics when the worker is gone.
        io::Write::write_all(&mut io::stderr(), error.to_string().as_bytes()).ok();
    }
    signal_hook::low_level::exit(1);
}
