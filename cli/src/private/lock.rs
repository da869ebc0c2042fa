//! Locks on files in a server's folder, which the kernel drops however their holder dies.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result};

use super::owner_only;

const NO_LOCKS: &str = "its file system gives no locks: give a --data-dir on another";

pub struct Lock(File);

impl Lock {
    /// NFS shares a lock only on a file that is open for reading, and gives it to one holder only on
    /// a file that is open for writing.
    pub fn open(folder: &Path, name: &str) -> io::Result<Self> {
        owner_only().read(true).open(folder.join(name)).map(Self)
    }

    pub fn share(&self) -> Result<()> {
        self.0.lock_shared().context(NO_LOCKS)
    }

    pub fn take(&self) -> Result<()> {
        self.0.lock().context(NO_LOCKS)
    }

    pub fn try_share(&self) -> Result<bool> {
        is_granted(self.0.try_lock_shared())
    }

    pub fn try_take(&self) -> Result<bool> {
        is_granted(self.0.try_lock())
    }

    pub fn release(&self) {
        self.0.unlock().ok();
    }
}

/// A child that gets this as a standard stream holds the lock too.
impl From<Lock> for Stdio {
    fn from(lock: Lock) -> Self {
        lock.0.into()
    }
}

/// A failure says nothing of who holds the lock.
fn is_granted(answer: Result<(), TryLockError>) -> Result<bool> {
    match answer {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        Err(TryLockError::Error(error)) => Err(error).context(NO_LOCKS),
    }
}
