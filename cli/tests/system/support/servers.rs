//! A Postgres that a test can stop and kill, and what any server's test needs.

use std::fs::{self, File};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use nix::sys::signal::Signal;
use tokio::runtime::Runtime;

use super::{Run, SIGCONT, SIGSTOP, Sandbox};
use super::{children, is_alive, proc_field, signal, wait_until};

pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());
    RUNTIME.block_on(future)
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// A sandbox's private Postgres, held up as any other of its users would hold it.
pub struct Postgres {
    pub url: String,
    folder: PathBuf,
    keeper: u32,
    users_lock: File,
}

impl Postgres {
    pub fn new(sandbox: &Sandbox) -> Self {
        let folder = sandbox.path("data/postgres");
        fs::create_dir_all(&folder).unwrap();
        let users_lock = File::create(folder.join("users.lock")).unwrap();
        users_lock.lock_shared().unwrap();
        sandbox.ftsp(&["campaign", "list"]).ok();
        let keeper = proc_field(postmaster(&folder), "PPid").unwrap().parse().unwrap();
        Self { url: sandbox.read("data/postgres/url"), folder, keeper, users_lock }
    }

    /// Signals the server and each of its sessions.
    pub fn signal(&self, kind: Signal) {
        let server = postmaster(&self.folder);
        let sessions = children(server);
        [server].into_iter().chain(sessions).for_each(|pid| signal(pid, kind));
    }

    /// Ends the server, and freezes the keeper that would start it again.
    pub fn end(&self, kind: Signal) {
        let server = postmaster(&self.folder);
        signal(self.keeper, SIGSTOP);
        self.signal(kind);
        wait_until("Postgres to end", || !is_alive(server));
    }

    pub fn restart(&self) {
        signal(self.keeper, SIGCONT);
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.restart();
        self.users_lock.unlock().ok();
        File::open(self.folder.join("keeper.lock")).and_then(|lock| lock.lock()).ok();
    }
}

fn postmaster(folder: &Path) -> u32 {
    let file = fs::read_to_string(folder.join("home/data/postmaster.pid")).unwrap();
    file.lines().next().unwrap().parse().unwrap()
}
