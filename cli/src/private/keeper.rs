//! The process that starts a private server, starts it again if it dies or hangs, and stops it
//! after its last user.

use std::fs::{self, File};
use std::os::fd::AsFd;
use std::path::Path;
use std::process::Child;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use nix::sys::signal::Signal;
use signal_hook::consts::SIGTERM;

use super::claim::MachineLock;
use super::lock::Lock;
use super::nats::Nats;
use super::postgres::Postgres;
use super::program::{
    Program, STOP_SIGNAL, kill_with_descendants, start, start_on_a_free_port, stop,
};
use super::watchdog::Watchdog;
use super::{KEEPER_LOCK, Server, URL_FILE, USERS_LOCK, write_secret};
use crate::output;

/// What the keeper prints once the server is up.
pub const READY: &str = "ready";

/// How often the keeper looks whether the server has died, and whether its claim holds.
const WATCH_INTERVAL: Duration = Duration::from_millis(250);

/// Both servers take this as an order to end at once, and write nothing more.
const ABORT_SIGNAL: Signal = Signal::SIGQUIT;

/// Standard input is the start lock, which the command that started this process has taken.
pub fn keep(server: Server, folder: &Path) -> Result<()> {
    // Out of the terminal's reach: after Ctrl-C the server's users still need it.
    nix::unistd::setsid()?;
    // A scheduler ends a job with SIGTERM to every process, and the next job may be elsewhere.
    let told_to_stop = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGTERM, Arc::clone(&told_to_stop))?;
    let keeper_lock = Lock::open(folder, KEEPER_LOCK)?;
    keeper_lock.take()?;
    let users = Lock::open(folder, USERS_LOCK)?;
    let claim = MachineLock::take(folder)?;
    let (program, mut child, port) = match launch(server, folder) {
        Ok(launched) => launched,
        Err(error) => {
            claim.withdraw();
            return Err(error);
        }
    };
    write_secret(&folder.join(URL_FILE), &program.url(port))?;
    File::from(std::io::stdin().as_fd().try_clone_to_owned()?).unlock()?;
    output::print(READY).ok();

    let watchdog = Watchdog::start(server, program.url(port));
    let (all_left, news) = mpsc::channel();
    thread::spawn(move || all_left.send(users.take().map(|()| users)));
    let (signal, users_lock) = loop {
        match (news.recv_timeout(WATCH_INTERVAL), claim.holds()) {
            (users_lock, Ok(false)) => break (ABORT_SIGNAL, users_lock),
            (Err(RecvTimeoutError::Timeout), holds) if !told_to_stop.load(Ordering::Relaxed) => {
                if holds.is_ok() && (child.try_wait()?.is_some() || watchdog.has_given_up()) {
                    kill_with_descendants(&mut child)?;
                    child = start(&*program, folder, port).unwrap_or(child);
                    watchdog.reset();
                }
            }
            (users_lock, _) => break (STOP_SIGNAL, users_lock),
        }
    };
    stop(server, &mut child, signal)?;
    claim.release()?;
    // In this order, so that the next user finds no keeper.
    drop(keeper_lock);
    drop(users_lock);
    Ok(())
}

/// Prepares the server's files and starts it. The last of the three is its port.
fn launch(server: Server, folder: &Path) -> Result<(Box<dyn Program>, Child, u16)> {
    let program: Box<dyn Program> = match server {
        Server::Postgres => Box::new(Postgres::prepare(folder, password(folder)?)?),
        Server::Nats => Box::new(Nats::prepare(folder, password(folder)?)?),
    };
    std::env::set_current_dir("/")?;
    let (child, port) = start_on_a_free_port(&*program, folder)?;
    Ok((program, child, port))
}

/// The server's password, which is made on first use.
fn password(folder: &Path) -> Result<String> {
    let path = folder.join("password");
    if !path.metadata().is_ok_and(|file| file.len() > 0) {
        write_secret(&path, &format!("{:032x}", rand::random::<u128>()))?;
    }
    Ok(fs::read_to_string(path)?)
}
