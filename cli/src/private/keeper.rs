//! The process that starts a private server, starts it again if it dies, and stops it after its
//! last user.

use std::fs::{self, File};
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use nix::sys::signal::kill;
use nix::unistd::Pid;

use super::nats::Nats;
use super::postgres::Postgres;
use super::program::{Program, STOP_SIGNAL, start, start_on_a_free_port};
use super::{KEEPER_LOCK, Server, URL_FILE, USERS_LOCK, owner_only, write_secret};
use crate::output;

/// What the keeper prints once the server is up.
pub const READY: &str = "ready";

/// How often the keeper looks whether the server has died.
const WATCH_INTERVAL: Duration = Duration::from_millis(250);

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
        match news.recv_timeout(WATCH_INTERVAL) {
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
