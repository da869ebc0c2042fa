//! The private Postgres server.

use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, chown};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::unistd::{Uid, User};

use super::installed::{Account, Installed, command_as};
use super::program::Program;
use super::{Server, write_secret};

/// The folder that the server's account owns, in the one that only ftsp's user can enter.
const HOME: &str = "home";

const SETTINGS: [&str; 3] = [
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    // Compiling the views' expressions takes longer than running them.
    "jit=off",
];

pub struct Postgres {
    installed: Installed,
    /// The folder that holds the database's, by a path that the server can follow.
    home: PathBuf,
    account: Option<Account>,
    password: String,
    _open_home: File,
}

impl Postgres {
    /// Finds the programs, and creates the database on first use.
    pub fn prepare(folder: &Path, password: String) -> Result<Self> {
        let mut home = folder.join(HOME);
        let (account, version) = (account(&home)?, database_version(&home));
        let installed = Installed::postgres(version, account)?;
        fs::create_dir_all(&home)?;
        let open_home = File::open(&home)?;
        if let Some(Account { user, group }) = account {
            chown(&home, Some(user), Some(group))?;
        }
        if account.is_some() && cfg!(target_os = "linux") {
            // Root's folders are closed to that user, so the server inherits this one already open.
            fcntl(&open_home, FcntlArg::F_SETFD(FdFlag::empty()))?;
            home = format!("/proc/self/fd/{}", open_home.as_raw_fd()).into();
        }
        let postgres = Self { installed, home, account, password, _open_home: open_home };
        if version.is_none() {
            postgres.create_database()?;
        }
        Ok(postgres)
    }

    /// The database gets its name only when it is whole.
    fn create_database(&self) -> Result<()> {
        for leftover in fs::read_dir(&self.home)?.flatten() {
            if leftover.file_name().as_encoded_bytes().starts_with(b"partial-") {
                fs::remove_dir_all(leftover.path()).ok();
            }
        }
        // Not one fixed name: the initdb of a keeper that was killed may still be writing.
        let partial = self.home.join(format!("partial-{:08x}", rand::random::<u32>()));
        let password_file = self.home.join("password");
        write_secret(&password_file, &self.password)?;
        chown(&password_file, self.account.map(|account| account.user), None)?;
        let output = (self.program("initdb").arg("--pgdata").arg(&partial))
            .args(["--username=ftsp", "--auth=scram-sha-256", "--encoding=UTF8", "--locale=C"])
            .arg("--pwfile")
            .arg(&password_file)
            .output()
            .context("cannot run initdb")?;
        fs::remove_file(password_file)?;
        ensure!(
            output.status.success(),
            "initdb failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        fs::rename(partial, self.home.join("data"))?;
        Ok(File::open(&self.home)?.sync_all()?)
    }

    fn program(&self, name: &str) -> Command {
        command_as(&self.installed.path.with_file_name(name), self.account)
    }
}

impl Program for Postgres {
    fn server(&self) -> Server {
        Server::Postgres
    }

    fn command(&self, port: u16) -> Command {
        let mut command = self.program("postgres");
        command.arg("-D").arg(self.home.join("data")).args(["-p", &port.to_string()]);
        command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting]));
        command
    }

    fn is_ready(&self, process: u32, _: u16) -> bool {
        ready_process(&self.home) == Some(process)
    }

    fn url(&self, port: u16) -> String {
        format!("postgres://ftsp:{}@127.0.0.1:{port}/postgres?sslmode=disable", self.password)
    }
}

/// The program that [`Postgres::prepare`] would choose, and the account that it would run as.
pub fn describe(folder: &Path) -> Result<String> {
    let home = folder.join(HOME);
    let account = account(&home)?;
    let installed = Installed::postgres(database_version(&home), account)?;
    let who = account.map_or(String::new(), |account| format!(", to run as {account}"));
    Ok(format!("{installed}{who}"))
}

/// Whether the server has finished its recovery, during which it answers and refuses every login.
pub fn has_recovered(folder: &Path) -> bool {
    ready_process(&folder.join(HOME)).is_some()
}

/// As `pg_ctl` finds out: the first line of this file is the process, and the eighth its state.
fn ready_process(home: &Path) -> Option<u32> {
    let file = fs::read_to_string(home.join("data/postmaster.pid")).ok()?;
    let lines = Vec::from_iter(file.lines().map(str::trim));
    lines.first()?.parse().ok().filter(|_| lines.get(7) == Some(&"ready"))
}

/// Whom the server runs as when ftsp runs as root, which Postgres refuses: the database's owner, or
/// else an unprivileged user.
fn account(home: &Path) -> Result<Option<Account>> {
    if !Uid::effective().is_root() {
        return Ok(None);
    }
    if let Some(folder) = home.metadata().ok().filter(|folder| folder.uid() != 0) {
        return Ok(Some(Account { user: folder.uid(), group: folder.gid() }));
    }
    let user = ["postgres", "nobody"].iter().find_map(|name| User::from_name(name).ok()?).context(
        "Postgres refuses to run as root, and there is no user postgres or nobody: add one, or run \
         ftsp as a normal user",
    )?;
    Ok(Some(Account { user: user.uid.as_raw(), group: user.gid.as_raw() }))
}

/// The major version of Postgres that made the database, if there is one.
fn database_version(home: &Path) -> Option<u32> {
    fs::read_to_string(home.join("data/PG_VERSION")).ok()?.trim().parse().ok()
}
