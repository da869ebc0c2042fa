//! The private Postgres server.

use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::unistd::{Uid, User};

use super::program::Program;
use super::{search_path, write_secret};

/// Debian's place for each major version, off the PATH.
const DEBIAN_VERSIONS: &str = "/usr/lib/postgresql";

const SETTINGS: [&str; 3] = [
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    // Compiling the views' expressions takes longer than running them.
    "jit=off",
];

pub struct Postgres {
    programs: PathBuf,
    /// The folder that holds the database's, by a path that the server can follow.
    home: PathBuf,
    /// The user and group that the server runs as, when ftsp runs as root, which Postgres refuses.
    account: Option<(u32, u32)>,
    password: String,
    _open_home: File,
}

impl Postgres {
    /// Finds the programs, and creates the database on first use.
    pub fn prepare(folder: &Path, password: String) -> Result<Self> {
        let mut home = folder.join("home");
        fs::create_dir_all(&home)?;
        let open_home = File::open(&home)?;
        let account = Uid::effective().is_root().then(|| hand_over(&home)).transpose()?;
        if account.is_some() && cfg!(target_os = "linux") {
            // Root's folders are closed to that user, so the server inherits this one already open.
            fcntl(&open_home, FcntlArg::F_SETFD(FdFlag::empty()))?;
            home = format!("/proc/self/fd/{}", open_home.as_raw_fd()).into();
        }
        let version = fs::read_to_string(home.join("data/PG_VERSION")).ok();
        let programs = find_programs(version.as_deref().map(str::trim))?;
        let postgres = Self { programs, home, account, password, _open_home: open_home };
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
        chown(&password_file, self.account.map(|(user, _)| user), None)?;
        let output = (self.program("initdb").arg("--pgdata").arg(&partial))
            .args(["--username=ftsp", "--auth=scram-sha-256", "--encoding=UTF8", "--locale=C"])
            .arg("--pwfile")
            .arg(&password_file)
            .stdin(Stdio::null())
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
        let mut command = Command::new(self.programs.join(name));
        command.current_dir("/").env("LC_ALL", "C");
        if let Some((user, group)) = self.account {
            command.uid(user).gid(group);
        }
        command
    }
}

impl Program for Postgres {
    fn command(&self, port: u16) -> Command {
        let mut command = self.program("postgres");
        command.arg("-D").arg(self.home.join("data")).args(["-p", &port.to_string()]);
        command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting]));
        command
    }

    fn ready_line(&self) -> &'static str {
        "ready to accept connections"
    }

    fn url(&self, port: u16) -> String {
        format!("postgres://ftsp:{}@127.0.0.1:{port}/postgres?sslmode=disable", self.password)
    }
}

/// Gives the folder to an unprivileged user, unless one has it already, and returns the owner.
fn hand_over(home: &Path) -> Result<(u32, u32)> {
    if home.metadata()?.uid() == 0 {
        let user = (["postgres", "nobody"].iter().find_map(|name| User::from_name(name).ok()?))
            .context("Postgres refuses to run as root, and there is no user postgres or nobody")?;
        chown(home, Some(user.uid.as_raw()), Some(user.gid.as_raw()))?;
    }
    Ok(home.metadata().map(|folder| (folder.uid(), folder.gid()))?)
}

/// The folder of the programs: those of the database's version if there is one, or else the first
/// on the PATH, or else the newest.
fn find_programs(version: Option<&str>) -> Result<PathBuf> {
    let of_version = |version: &str| Path::new(DEBIAN_VERSIONS).join(version).join("bin");
    let mut installed: Vec<u32> = (fs::read_dir(DEBIAN_VERSIONS).into_iter().flatten())
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
        .collect();
    installed.sort_unstable();
    let newest_first = installed.iter().rev().map(|version| of_version(&version.to_string()));
    (version.map(of_version).into_iter().chain(search_path()).chain(newest_first))
        .find(|folder| ["initdb", "postgres"].iter().all(|name| folder.join(name).is_file()))
        .context("Postgres was not found: install the package postgresql, or give --database-url")
}
