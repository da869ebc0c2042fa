//! Starting a server's program and ending it, neither of which may wait for a hung one for ever.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{Server, owner_only, probe};

/// A start is tried this often: a port may be taken, or a killed server may still be on its way out.
const START_TRIES: usize = 20;
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// A server that by then is neither ready nor answers is hung. NATS reads its whole store first.
const START_TIMEOUT: Duration = Duration::from_secs(120);

/// How many of the log's last lines explain a failure to start.
const LOG_LINES_SHOWN: usize = 5;

/// Both servers take this as a request for a quick and clean stop.
pub const STOP_SIGNAL: Signal = Signal::SIGINT;

/// A server whose files are in place.
pub trait Program {
    fn server(&self) -> Server;
    /// The command that runs it on a port of the loopback interface.
    fn command(&self, port: u16) -> Command;
    /// Whether this process accepts logins. Its log cannot tell, because the disk may be full.
    fn is_ready(&self, process: u32, port: u16) -> bool;
    fn url(&self, port: u16) -> String;
}

pub fn start_on_a_free_port(program: &dyn Program, folder: &Path) -> Result<(Child, u16)> {
    let (mut tries, began) = (1, Instant::now());
    loop {
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        match start(program, folder, port) {
            Err(_) if tries < START_TRIES && began.elapsed() < START_TIMEOUT => tries += 1,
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
    end_with_this_process(&mut command, program.server());
    let mut child = command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).spawn()?;
    let began = Instant::now();
    loop {
        if let Some(status) = child.try_wait()? {
            let log = String::from_utf8_lossy(&fs::read(&log_path)?).into_owned();
            let skipped = log.lines().count().saturating_sub(LOG_LINES_SHOWN);
            bail!(
                "it ended with {status}:\n{}",
                Vec::from_iter(log.lines().skip(skipped)).join("\n")
            );
        }
        if program.is_ready(child.id(), port) {
            return Ok(child);
        }
        if began.elapsed() > START_TIMEOUT {
            if !probe::answers(program.server(), &program.url(port)) {
                kill_with_descendants(&mut child)?;
                bail!("it gave no answer in {} s", START_TIMEOUT.as_secs());
            }
            thread::sleep(RETRY_INTERVAL);
        }
        thread::sleep(POLL_INTERVAL);
    }
}

/// Signals a server to stop, and kills it if it does not. Both recover from that at their next start.
pub fn stop(server: Server, child: &mut Child, signal: Signal) -> Result<()> {
    // Postgres writes out its buffers first.
    let patience = Duration::from_secs(match server {
        Server::Postgres => 25,
        Server::Nats => 5,
    });
    if child.try_wait()?.is_none() {
        kill(Pid::from_raw(child.id() as i32), signal)?;
    }
    let began = Instant::now();
    while child.try_wait()?.is_none() && began.elapsed() < patience {
        thread::sleep(POLL_INTERVAL);
    }
    kill_with_descendants(child)
}

/// A session of Postgres that outlived its server would keep the next one from starting.
pub fn kill_with_descendants(child: &mut Child) -> Result<()> {
    if child.try_wait()?.is_none() {
        let descendants = ftsp_worker::descendants(child.id());
        child.kill()?;
        for process in descendants {
            kill(Pid::from_raw(process), Signal::SIGKILL).ok();
        }
        child.wait()?;
    }
    Ok(())
}

/// Has the kernel end the server if the keeper itself is killed. A hung NATS ignores a request.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn end_with_this_process(command: &mut Command, server: Server) {
    use std::os::unix::process::CommandExt;
    let signal = match server {
        Server::Postgres => STOP_SIGNAL,
        Server::Nats => Signal::SIGKILL,
    };
    // SAFETY: between fork and exec the closure makes one system call, and neither locks nor allocates.
    unsafe { command.pre_exec(move || Ok(nix::sys::prctl::set_pdeathsig(signal)?)) };
}

#[cfg(not(target_os = "linux"))]
fn end_with_this_process(_: &mut Command, _: Server) {}
