//! The private Postgres and NATS: real servers on loopback, started on demand.
//!
//! Each has a folder that only its owner can enter, and a *keeper* process. Every command that uses
//! the server holds a shared lock in that folder, and the keeper stops the server when it can have
//! that lock to itself. The kernel drops a lock however its holder dies, so no server is left behind.
//! The locks order one machine's processes, and the keeper's *claim* keeps other machines out.

mod claim;
mod disk;
mod installed;
mod keeper;
mod lease;
mod lock;
mod nats;
mod postgres;
mod probe;
mod program;
mod watchdog;

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

pub use disk::FullDisk;
use installed::Installed;
pub use keeper::keep;
pub use lease::{Lease, NotStarted};

use crate::version::Version;

/// Held shared by each user of the server, and exclusively by the keeper while it stops it.
const USERS_LOCK: &str = "users.lock";
/// Held by the keeper for as long as the server may be up.
const KEEPER_LOCK: &str = "keeper.lock";
/// Held while a command looks for the keeper, and while a new one starts the server.
const START_LOCK: &str = "start.lock";
/// The running server's URL, password included.
const URL_FILE: &str = "url";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Server {
    Postgres,
    Nats,
}

impl Server {
    /// The name of its folder, and its value as an argument.
    pub fn name(self) -> &'static str {
        match self {
            Self::Postgres => "postgres",
            Self::Nats => "nats",
        }
    }

    /// The oldest that ftsp works with, private or not.
    pub fn oldest_version(self) -> Version {
        match self {
            Self::Postgres => Version::new(14, &[]),
            Self::Nats => Version::new(2, &[9]),
        }
    }

    /// Says what a keeper would run in this folder, or why it could not. It changes nothing.
    pub fn describe(self, folder: &Path) -> anyhow::Result<String> {
        claim::ensure_not_elsewhere(folder)?;
        match self {
            Self::Postgres => postgres::describe(folder),
            Self::Nats => Ok(Installed::nats()?.to_string()),
        }
    }

    /// Fails if the server's disk is full, or if it is up and does not answer. It changes nothing.
    pub fn ensure_sound(self, folder: &Path) -> anyhow::Result<()> {
        disk::ensure_room(self, folder)?;
        anyhow::ensure!(
            lease::running_url(folder).is_none_or(|url| probe::answers(self, &url)),
            "the private server does not answer, and will be started anew: if that does not help, \
             see {}",
            folder.join("log").display()
        );
        Ok(())
    }

    /// The state of the server's disk, if the server is up and that is full.
    pub fn full_disk(self, folder: &Path) -> Option<FullDisk> {
        disk::ensure_room(self, folder).err().filter(|_| lease::running_url(folder).is_some())
    }
}

fn owner_only() -> OpenOptions {
    let mut options = File::options();
    options.create(true).write(true).mode(0o600);
    options
}

fn write_secret(path: &Path, content: &str) -> io::Result<()> {
    let mut file = owner_only().truncate(true).open(path)?;
    file.write_all(content.as_bytes())?;
    file.sync_all()
}
