//! The process that starts a private server, starts it again if it dies, and stops it after its
//! last user.

use std::fs::{self, File};
use std::net::{Ipv4Addr, TcpListener};
use std::os::fd::AsFd;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Result, bail};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::nats::Nats;
use super::postgres::Postgres;
use super::{KEEPER_LOCK, Server, URL_FILE, USERS_LOCK, owner_only, write_secret};
use crate::output;

/// What the keeper prints once the server is up.
pub const READY: &str = "ready";

/// A start is tried this often: a port may be taken, or a killed server may still be on its way out.
const START_TRIES: usize = 20;
const RETRY_INTERVAL: Duration = Duration::from_millis(250);
const READY_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How many of the log's last lines explain a failure to start.
const LOG_LINES_SHOWN: usize = 5;

/// Both servers take this as a request for a quick and clean stop.
const STOP_SIGNAL: Signal = Signal::SIGINT;

/// A server whose files are in place.
pub trait Program {
    /// The command that runs it on a port of the loopback interface.
    fn command(&self, port: u16) -> Command;
    /// What it logs once it accepts connections.
    fn ready_line(&self) -> &'static str;
    fn url(&self, port: u16) -> String;
}

/// Standard input is the start lock, which the command that started this process has taken.
pub fn keep(server: Server, folder: &Path) -> Result<()> {
    // Out of the terminal's reach: after Ctrl-C the server's users still need it.
    nix::unistd::setsid()?;
    let keeper_lock = owner_only().open(folder.join(KEEPER_LOCK))?;
    keeper_lock.lock()?;
    let program: Box<dyn Program> = match server {
        Server::Postgres => Box::new(Postgres::prepare(folder, password(folder)?)?),
        Server::Nats => Box::new(Nats::prepare(folder, password(folder)?)?),
    };
    std::env::set_current_dir("/")?;
    let (mut child, port) = start_on_a_free_port(&*program, folder)?;
    write_secret(&folder.join(URL_FILE), &program.url(port))?;
    File::from(std::io::stdin().as_fd().try_clone_to_owned()?).unlock()?;
    output::print(READY).ok();

    let users = owner_only().open(folder.join(USERS_LOCK))?;
    let (all_left, news) = mpsc::channel();
    thread::spawn(move || all_left.send(users.lock().map(|()| users)));
    let users_lock = loop {
        match news.recv_timeout(RETRY_INTERVAL) {
            Err(RecvTimeoutError::Timeout) if child.try_wait()?.is_some() => {
                child = start(&*program, folder, port).unwrap_or(child);
            }
            Err(RecvTimeoutError::Timeout) => {}
            users_lock => break users_lock,
        }
    };
    if child.try_wait()?.is_none() {
        kill(Pid::from_raw(child.id() as i32), STOP_SIGNAL)?;
        child.wait()?;
    }
    // In this order, so that the next user finds no keeper.
    drop(keeper_lock);
    drop(users_lock);
    Ok(())
}

/// The server's password, which is made on first use.
fn password(folder: &Path) -> Result<String> {
    let path = folder.join("password");
    if !path.metadata().is_ok_and(|file| file.len() > 0) {
        write_secret(&path, &format!("{:032x}", rand::random::<u128>()))?;
    }
    Ok(fs::read_to_string(path)?)
}

fn start_on_a_free_port(program: &dyn Program, folder: &Path) -> Result<(Child, u16)> {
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
fn start(program: &dyn Program, folder: &Path, port: u16) -> Result<Child> {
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
