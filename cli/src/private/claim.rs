//! Which machine runs a server, when its folder is on a shared file system.
//!
//! Locks cannot tell: they may not reach other machines, and NFS frees those of a machine that is
//! only cut off. So a keeper names its machine in a file, which no other machine ever replaces.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::write_secret;

/// Named like the locks, since those of a machine that crashed must go with it: NFS 3 keeps them.
const CLAIM_FILE: &str = "machine.lock";

/// This machine's right to run the server in a folder. It outlasts a keeper that is killed.
pub struct MachineLock {
    path: PathBuf,
    machine: String,
    /// Whether an earlier keeper left it, whose server may still be on its way out.
    inherited: bool,
}

impl MachineLock {
    pub fn take(folder: &Path) -> Result<Self> {
        let (path, machine) = (folder.join(CLAIM_FILE), this_machine()?);
        // A link appears whole or not at all, and only one machine's does.
        let draft = folder.join(format!("machine-{:08x}", rand::random::<u32>()));
        let linked = write_secret(&draft, &machine).and_then(|()| fs::hard_link(&draft, &path));
        fs::remove_file(draft).ok();
        let inherited = match linked {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => true,
            other => other.map(|()| false).with_context(|| format!("cannot write {CLAIM_FILE}"))?,
        };
        ensure_not_elsewhere(folder)?;
        let claim = Self { path, machine, inherited };
        ensure!(claim.holds()?, "another machine was just leaving it: try again");
        Ok(claim)
    }

    /// False once someone has taken this machine for dead, and removed the file.
    pub fn holds(&self) -> io::Result<bool> {
        Ok(claimant(&self.path)?.as_ref() == Some(&self.machine))
    }

    /// For when the server has stopped.
    pub fn release(self) -> io::Result<()> {
        if self.holds()? { fs::remove_file(self.path) } else { Ok(()) }
    }

    /// For when the server did not start: this leaves the folder as it was found.
    pub fn withdraw(self) {
        if !self.inherited {
            self.release().ok();
        }
    }
}

/// Fails, and says how to go on, if another machine has claimed the folder.
pub fn ensure_not_elsewhere(folder: &Path) -> Result<()> {
    let Some(claimant) = claimant(&folder.join(CLAIM_FILE))? else { return Ok(()) };
    if claimant == this_machine()? {
        return Ok(());
    }
    let host = claimant.lines().next().unwrap_or_default();
    bail!(
        "it is in use on another machine, {host}. Run this command there, or give another \
         --data-dir, or the URLs of servers that both machines can reach. If {host} crashed, or \
         ftsp was killed there, make sure that it no longer runs, and remove the files \
         postgres/*.lock and nats/*.lock in {}",
        folder.parent().unwrap_or(folder).display()
    )
}

fn claimant(path: &Path) -> io::Result<Option<String>> {
    match fs::read(path) {
        Ok(content) => Ok(Some(String::from_utf8_lossy(&content).into_owned())),
        // NFS calls a file stale that another machine has removed.
        Err(e) if matches!(e.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

/// The host name, and on a second line what tells apart two machines of one name, if they have it.
fn this_machine() -> io::Result<String> {
    let id = fs::read_to_string("/etc/machine-id").or_else(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::PermissionDenied => Ok(String::new()),
        _ => Err(error),
    })?;
    Ok(format!("{}\n{id}", nix::unistd::gethostname()?.to_string_lossy()))
}
