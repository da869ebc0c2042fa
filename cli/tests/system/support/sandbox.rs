//! A folder in which to run `ftsp`, away from the user's data and servers.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use nix::unistd::{Uid, User};
use tempfile::TempDir;

use super::Process;

/// A data folder that keeps TSPLIB between runs.
static INSTALLED: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR"));
    Sandbox::empty().ftsp(&["suite", "install", "--data-dir"]).arg(&folder).ok();
    folder
});

/// A file of this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub struct Sandbox {
    folder: TempDir,
    /// Variables for every command.
    pub variables: Vec<(&'static str, String)>,
}

impl Sandbox {
    /// Without TSPLIB. Only its owner can enter it, as with a home folder.
    pub fn empty() -> Self {
        let owner_only = std::os::unix::fs::PermissionsExt::from_mode(0o700);
        let folder = tempfile::Builder::new().permissions(owner_only).tempdir().unwrap();
        Self { folder, variables: Vec::new() }
    }

    pub fn new() -> Self {
        let sandbox = Self::empty();
        fs::create_dir(sandbox.path("data")).unwrap();
        std::os::unix::fs::symlink(INSTALLED.join("tsplib"), sandbox.path("data/tsplib")).unwrap();
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn ftsp(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_ftsp"));
        command.args(arguments);
        command
    }

    /// Under root, this gives the sandbox and a copy of the binary to `nobody`.
    pub fn ftsp_as_a_normal_user(&self) -> Command {
        if !Uid::effective().is_root() {
            return self.ftsp(&[]);
        }
        let user = User::from_name("nobody").unwrap().unwrap();
        std::os::unix::fs::chown(self.path(""), Some(user.uid.as_raw()), None).unwrap();
        self.command("cp").args([env!("CARGO_BIN_EXE_ftsp"), "."]).ok();
        let mut command = self.command(self.path("ftsp"));
        command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
        command.env("PATH", "/usr/local/bin:/usr/bin:/bin");
        command
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.folder.path()).env("FTSP_DATA_DIR", self.path("data"));
        for name in ["URL", "CA", "CERT", "KEY", "CREDS", "NKEY"] {
            command.env_remove(format!("NATS_{name}"));
        }
        command.env_remove("DATABASE_URL").env_remove("RUST_LOG").envs(self.variables.clone());
        command
    }

    pub fn start(&self, arguments: &[&str]) -> Process {
        Process::start(&mut self.ftsp(arguments), self.folder.path())
    }

    /// The rows of a query through `ftsp sql`, as CSV without the header.
    #[track_caller]
    pub fn csv(&self, query: &str) -> String {
        let output = self.ftsp(&["sql", "--format", "csv", query]).ok();
        Vec::from_iter(output.lines().skip(1)).join("\n")
    }
}

/// Runs a command to its end, and holds it to an exit code.
pub trait Run {
    /// Returns standard output and standard error.
    fn exits(&mut self, code: i32) -> (String, String);

    #[track_caller]
    fn ok(&mut self) -> String {
        self.exits(0).0
    }

    /// Returns the message of a command that refuses its input.
    #[track_caller]
    fn refused(&mut self) -> String {
        let (output, message) = self.exits(2);
        assert_eq!(output, "");
        message
    }
}

impl Run for Command {
    #[track_caller]
    fn exits(&mut self, code: i32) -> (String, String) {
        let folder = TempDir::new().unwrap();
        let mut process = Process::start(self, folder.path());
        assert_eq!(process.wait(), Some(code), "{self:?}\n{}", process.output());
        (process.output(), process.log())
    }
}
