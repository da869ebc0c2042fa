//! The process between a job and its outside program, which sees to it that nothing outlives the job.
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
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::Pid;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::process_tree::descendants;

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// As in a shell, death by a signal is told as this plus its number.
pub(crate) const SIGNALLED: i32 = 128;

/// Runs a command until it ends, the process `job` does, or a signal comes. Then it kills all that the
/// command has started, and returns the command's exit code.
pub fn ward(job: u32, program: &str, arguments: &[String]) -> io::Result<u8> {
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

    let code = loop {
        match waitpid(None, Some(WaitPidFlag::WNOHANG)) {
            Ok(WaitStatus::Exited(process, code)) if process == leader => break code,
            Ok(WaitStatus::Signaled(process, signal, _)) if process == leader => {
                break SIGNALLED + signal as i32;
            }
            _ if is_told_to_stop.load(Relaxed) || parent_id() != job => {
                break SIGNALLED + Signal::SIGKILL as i32;
            }
            Ok(WaitStatus::StillAlive) => std::thread::sleep(WATCH_INTERVAL),
            Ok(_) => {}
            Err(error) => break error as i32,
        }
    };
    killpg(leader, Signal::SIGKILL).ok();
    loop {
        for process in descendants(process::id()) {
            kill(Pid::from_raw(process as i32), Signal::SIGKILL).ok();
        }
        match waitpid(None, Some(WaitPidFlag::WNOHANG)) {
            Ok(WaitStatus::StillAlive) => std::thread::sleep(WATCH_INTERVAL),
            Err(nix::errno::Errno::ECHILD) => return Ok(code as u8),
            _ => {}
        }
    }
}
