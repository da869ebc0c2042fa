//! Starting a server's program, and waiting until it accepts connections.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use anyhow::{Result, bail};
use nix::sys::signal::Signal;

use super::owner_only;

/// A start is tried this often: a port may be taken, or a killed server may still be on its way out.
const START_TRIES: usize = 20;
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
const READY_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How many of the log's last lines explain a failure to start.
const LOG_LINES_SHOWN: usize = 5;

/// Both servers take this as a request for a quick and clean stop.
pub const STOP_SIGNAL: Signal = Signal::SIGINT;

/// A server whose files are in place.
pub trait Program {
    /// The command that runs it on a port of the loopback interface.
    fn command(&self, port: u16) -> Command;
    /// What it logs once it accepts connections.
    fn ready_line(&self) -> &'static str;
    fn url(&self, port: u16) -> String;
}

pub fn start_on_a_free_port(program: &dyn Program, folder: &Path) -> Result<(Child, u16)> {
    let mut tries = 1;
    loop {
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        match start(program, folder, port) {
            Err(_) if tries < START_TRIES => tries += 1,
            started => return Ok((started?, port)),
        }
        thread::sleep(RETRY_INTERVAL);
    }
}

/// Waits for as long as the server takes to recover from a crash.
pub fn start(program: &dyn Program, folder: &Path, port: u16) -> Result<Child> {
    let log_path = folder.join("log");
    fs::rename(&log_path, folder.join("log.old")).ok();
    let log = owner_only().open(&log_path)?;
    let mut command = program.command(port);
    end_with_this_process(&mut command);
    let mut child = command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn()?;
    loop {
        let ended = child.try_wait()?;
        let log = String::from_utf8_lossy(&fs::read(&log_path)?).into_owned();
        if let Some(status) = ended {
            let skipped = log.lines().count().saturating_sub(LOG_LINES_SHOWN);
            bail!(
                "it ended with {status}:\n{}",
                Vec::from_iter(log.lines().skip(skipped)).join("\n")
            );
        }
        if log.contains(program.ready_line()) {
            return Ok(child);
        }
        thread::sleep(READY_POLL_INTERVAL);
    }
}

/// Has the kernel stop the server if the keeper itself is killed.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn end_with_this_process(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    // SAFETY: between fork and exec the closure makes one system call, and neither locks nor allocates.
    unsafe { command.pre_exec(|| Ok(nix::sys::prctl::set_pdeathsig(STOP_SIGNAL)?)) };
}

#[cfg(not(target_os = "linux"))]
fn end_with_this_process(_: &mut Command) {}
