//! The subreaper: a process between a job and its outside program, which kills whatever outlives the job.
//!
//! It has a process group of its own, so it survives whatever kills the job or its worker, and it adopts
//! the program's orphans, so none escapes by becoming a daemon.

use std::io;
use std::os::unix::process::{CommandExt, parent_id};
use std::process::{self, Command};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;
use rustix::process::{WaitOptions, wait};
use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};
use signal_hook::low_level::{emulate_default_handler, raise};

use crate::process_tree::descendants;

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// As in a shell, a signal that this process cannot die of gives the exit code of this plus its number.
const SIGNALLED: i32 = 128;

/// Runs a command until it ends, the process `job` does, or a signal comes. Then it kills all that the
/// command has started. It returns the command's exit code, or dies of the signal that the command did.
pub fn run_as_subreaper(job: u32, program: &str, arguments: &[String]) -> io::Result<u8> {
    let is_told_to_stop = Arc::<AtomicBool>::default();
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&is_told_to_stop))?;
    }
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_child_subreaper(true)?;
    let started = Command::new(program).args(arguments).process_group(0).spawn();
    let started =
        started.map_err(|error| io::Error::other(format!("cannot start {program}: {error}")))?;
    let leader = Pid::from_raw(started.id() as i32);

    // Not `nix::sys::wait`, which fails on a death by a real-time signal.
    let status = loop {
        match wait(WaitOptions::NOHANG) {
            Ok(Some((process, status))) if process.as_raw_pid() == leader.as_raw() => {
                break Ok(Some(status));
            }
            _ if is_told_to_stop.load(Relaxed) || parent_id() != job => break Ok(None),
            Ok(None) => std::thread::sleep(WATCH_INTERVAL),
            Ok(Some(_)) => {}
            Err(error) => break Err(error),
        }
    };
    kill_all_below(leader);
    let status = status?;
    if let Some(code) = status.and_then(|status| status.exit_status()) {
        return Ok(code as u8);
    }
    Ok(die_of(status.and_then(|status| status.terminating_signal()).unwrap_or(SIGKILL)))
}

fn kill_all_below(leader: Pid) {
    killpg(leader, Signal::SIGKILL).ok();
    loop {
        for process in descendants(process::id()) {
            kill(Pid::from_raw(process), Signal::SIGKILL).ok();
        }
        match wait(WaitOptions::NOHANG) {
            Ok(None) => std::thread::sleep(WATCH_INTERVAL),
            Err(rustix::io::Errno::CHILD) => return,
            _ => {}
        }
    }
}

/// An exit code would not tell a signal from a program that exits with the same number.
fn die_of(signal: i32) -> u8 {
    // A core dump of this process could replace the program's.
    #[cfg(target_os = "linux")]
    nix::sys::prctl::set_dumpable(false).ok();
    emulate_default_handler(signal).ok();
    raise(signal).ok();
    (SIGNALLED + signal) as u8
}
