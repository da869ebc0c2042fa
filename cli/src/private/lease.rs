//! A command's hold on a private server.

use std::fs::{self, DirBuilder};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::claim::ensure_not_elsewhere;
use super::disk::ensure_room;
use super::keeper::READY;
use super::lock::Lock;
use super::{KEEPER_LOCK, START_LOCK, Server, URL_FILE, USERS_LOCK, postgres, probe};

/// How long the last user waits to see the server stop. It stops in any case.
const STOP_TIMEOUT: Duration = Duration::from_secs(30);
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How long a command waits for a keeper to replace a server that does not answer.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(60);
const ANSWER_POLL_INTERVAL: Duration = Duration::from_millis(250);

/// The context of every failure to start or join the server in this folder.
#[derive(Debug, thiserror::Error)]
#[error("cannot start the private server in {}", .0.display())]
pub struct NotStarted(PathBuf);

/// The server is up for as long as this exists.
pub struct Lease {
    folder: PathBuf,
    users: Lock,
}

impl Lease {
    /// Joins the server under `data_dir`, and starts it if it is not up.
    pub fn take(server: Server, data_dir: &Path) -> Result<Self> {
        let folder = data_dir.join(server.name());
        let take = || -> Result<Self> {
            fs::create_dir_all(data_dir)?;
            DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
            // Before any lock, which a machine that crashed may hold for ever.
            ensure_not_elsewhere(&folder)?;
            let lease = Self { users: Lock::open(&folder, USERS_LOCK)?, folder: folder.clone() };
            lease.users.share()?;
            let start = Lock::open(&folder, START_LOCK)?;
            start.take()?;
            // The start that this waited for may have been another machine's.
            ensure_not_elsewhere(&folder)?;
            if !lease.has_keeper()? {
                start_keeper(server, &folder, start)?;
            } else {
                drop(start);
                lease.await_answer(server)?;
            }
            Ok(lease)
        };
        let with_cause = |error: anyhow::Error| match ensure_room(server, &folder) {
            Ok(()) => error,
            Err(full) => error.context(full),
        };
        take().map_err(with_cause).context(NotStarted(folder))
    }

    /// On a full disk a new server would fare no better, so there is nothing to wait for.
    fn await_answer(&self, server: Server) -> Result<()> {
        let (url, began) = (self.url()?, Instant::now());
        let has_recovered =
            || matches!(server, Server::Nats) || postgres::has_recovered(&self.folder);
        while !(probe::answers(server, &url) && has_recovered()) {
            if began.elapsed() > ANSWER_TIMEOUT || ensure_room(server, &self.folder).is_err() {
                bail!("it does not answer, or is still recovering");
            }
            std::thread::sleep(ANSWER_POLL_INTERVAL);
        }
        Ok(())
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn url(&self) -> Result<String> {
        Ok(fs::read_to_string(self.folder.join(URL_FILE))?)
    }

    fn has_keeper(&self) -> Result<bool> {
        Ok(!Lock::open(&self.folder, KEEPER_LOCK)?.try_share()?)
    }

    /// Whether others hold the lock shared, as opposed to nobody, or the keeper alone.
    fn has_other_users(&self) -> Result<bool> {
        let shared = !self.users.try_take()? && self.users.try_share()?;
        self.users.release();
        Ok(shared)
    }
}

impl Drop for Lease {
    /// The last user waits for the server to stop, so that its folder can then be copied or removed.
    fn drop(&mut self) {
        self.users.release();
        let deadline = Instant::now() + STOP_TIMEOUT;
        while self.has_keeper().unwrap_or(false)
            && !self.has_other_users().unwrap_or(true)
            && Instant::now() < deadline
        {
            std::thread::sleep(STOP_POLL_INTERVAL);
        }
    }
}

/// The URL of the server in this folder, if a keeper has it up. This starts and creates nothing.
pub fn running_url(folder: &Path) -> Option<String> {
    let url = fs::read_to_string(folder.join(URL_FILE)).ok()?;
    let is_held = |name| Lock::open(folder, name).ok()?.try_share().ok().map(|is_free| !is_free);
    // While a keeper starts, the file still has its predecessor's URL.
    (is_held(KEEPER_LOCK)? && !is_held(START_LOCK)?).then_some(url)
}

/// The keeper inherits the start lock, so that it holds even if this process dies meanwhile.
fn start_keeper(server: Server, folder: &Path, start_lock: Lock) -> Result<()> {
    // This keeps its own copy of the lock open until the keeper has answered.
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["keep", server.name()]).arg(folder);
    let mut keeper =
        command.stdin(start_lock).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut answer = String::new();
    if let Some(output) = keeper.stdout.take() {
        BufReader::new(output).read_line(&mut answer)?;
    }
    if answer.trim() != READY {
        let Output { status, stderr, .. } = keeper.wait_with_output()?;
        match String::from_utf8_lossy(&stderr).trim().trim_start_matches("error: ") {
            "" => bail!("its keeper ended with {status}"),
            complaint => bail!("{complaint}"),
        }
    }
    std::thread::spawn(move || keeper.wait());
    Ok(())
}
