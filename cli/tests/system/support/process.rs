//! Processes that a test starts, watches and ends.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{wait_for, wait_until};

/// A process that is killed when this is dropped. A failing test shows its log.
pub struct Process {
    child: Child,
    log: PathBuf,
}

impl Process {
    /// Starts a command, with its output in two new files in `folder`.
    pub fn start(command: &mut Command, folder: &Path) -> Self {
        let log = folder.join(format!("{:08x}.log", rand::random::<u32>()));
        command.stdin(Stdio::null()).stderr(File::create(&log).unwrap());
        command.stdout(File::create(log.with_extension("out")).unwrap());
        Self { child: command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}")), log }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, kind: Signal) {
        signal(self.id(), kind);
    }

    /// Waits for the process to end, and returns its exit code.
    #[track_caller]
    pub fn wait(&mut self) -> Option<i32> {
        wait_for("a process to end", || self.child.try_wait().unwrap()).code()
    }

    #[track_caller]
    pub fn end(&mut self, kind: Signal) -> Option<i32> {
        self.signal(kind);
        self.wait()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }

    pub fn output(&self) -> String {
        fs::read_to_string(self.log.with_extension("out")).unwrap()
    }

    #[track_caller]
    pub fn wait_for_log(&self, text: &str) {
        wait_until(text, || self.log().contains(text));
    }

    /// The process of a worker's job, once there is one.
    #[track_caller]
    pub fn job(&self) -> u32 {
        // Before that, its child is its self-test.
        self.wait_for_log("is ready");
        let is_job = |pid: &u32| arguments(*pid) == "ftsp\0job\0";
        wait_for("a job's process", || children(self.id()).into_iter().find(is_job))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
        if std::thread::panicking() {
            eprintln!("--- log of process {}\n{}", self.id(), self.log());
        }
    }
}

/// Signals a process, unless it has ended.
pub fn signal(pid: u32, kind: Signal) {
    kill(Pid::from_raw(pid as i32), kind).ok();
}

/// A field of a process's status.
pub fn proc_field(pid: u32, name: &str) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    status.lines().find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim().into()))
}

pub fn is_alive(pid: u32) -> bool {
    proc_field(pid, "State").is_some_and(|state| !state.starts_with('Z'))
}

pub fn children(parent: u32) -> Vec<u32> {
    living().filter(|&pid| proc_field(pid, "PPid") == Some(parent.to_string())).collect()
}

/// The processes whose arguments hold this text.
pub fn processes_naming(text: &str) -> Vec<u32> {
    living().filter(|&pid| arguments(pid).contains(text)).collect()
}

fn arguments(pid: u32) -> String {
    fs::read_to_string(format!("/proc/{pid}/cmdline")).unwrap_or_default()
}

fn living() -> impl Iterator<Item = u32> {
    let names = fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    names.filter_map(|name| name.parse().ok()).filter(|&pid| is_alive(pid))
}
