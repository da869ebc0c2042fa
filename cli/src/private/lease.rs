//! A command's hold on a private server.

use std::fs::{self, DirBuilder, File};
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::keeper::READY;
use super::{KEEPER_LOCK, START_LOCK, Server, URL_FILE, USERS_LOCK, owner_only};

/// How long the last user waits to see the server stop. It stops in any case.
const STOP_TIMEOUT: Duration = Duration::from_secs(30);
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The context of every failure to start or join the server in this folder.
#[derive(Debug, thiserror::Error)]
#[error("cannot start the private server in {}", .0.display())]
pub struct NotStarted(PathBuf);

/// The server is up for as long as this exists.
pub struct Lease {
    folder: PathBuf,
    users: File,
}

impl Lease {
    /// Joins the server under `data_dir`, and starts it if it is not up.
    pub fn take(server: Server, data_dir: &Path) -> Result<Self> {
        let folder = data_dir.join(server.name());
        let take = || -> Result<Self> {
            fs::create_dir_all(data_dir)?;
            DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
            let lease =
                Self { users: owner_only().open(folder.join(USERS_LOCK))?, folder: folder.clone() };
            lease.users.lock_shared()?;
            let start = owner_only().open(folder.join(START_LOCK))?;
            start.lock()?;
            if !lease.has_keeper()? {
                start_keeper(server, &folder, start)?;
            }
            Ok(lease)
        };
        take().context(NotStarted(folder))
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn url(&self) -> Result<String> {
        Ok(fs::read_to_string(self.folder.join(URL_FILE))?)
    }

    fn has_keeper(&self) -> io::Result<bool> {
        Ok(owner_only().open(self.folder.join(KEEPER_LOCK))?.try_lock_shared().is_err())
    }

    /// Whether others hold the lock shared, as opposed to nobody, or the keeper alone.
    fn has_other_users(&self) -> bool {
        let shared = self.users.try_lock().is_err() && self.users.try_lock_shared().is_ok();
        self.users.unlock().ok();
        shared
    }
}

impl Drop for Lease {
    /// The last user waits for the server to stop, so that its folder can then be copied or removed.
    fn drop(&mut self) {
        self.users.unlock().ok();
        let deadline = Instant::now() + STOP_TIMEOUT;
        while self.has_keeper().unwrap_or(false)
            && !self.has_other_users()
            && Instant::now() < deadline
        {
            std::thread::sleep(STOP_POLL_INTERVAL);
        }
    }
}

/// The keeper inherits the start lock, so that it holds even if this process dies meanwhile.
fn start_keeper(server: Server, folder: &Path, start_lock: File) -> Result<()> {
    let (answer, output) = io::pipe()?;
    let mut keeper = Command::new(std::env::current_exe()?)
        .args(["keep", server.name()])
        .arg(folder)
        .stdin(start_lock)
        .stdout(Stdio::from(output.try_clone()?))
        .stderr(output)
        .spawn()?;
    std::thread::spawn(move || keeper.wait());
    let (mut answer, mut text) = (BufReader::new(answer), String::new());
    answer.read_line(&mut text)?;
    if text.trim() != READY {
        answer.read_to_string(&mut text)?;
    }
    ensure!(text.trim() == READY, "{}", text.trim().trim_start_matches("error: "));
    Ok(())
}
