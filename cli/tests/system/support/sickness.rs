//! Ways to make a worker's machine sick.

use std::collections::HashMap;
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use super::{Cluster, Process, Run, children, repository, signal};

const WATCH_INTERVAL: Duration = Duration::from_millis(30);

/// Lasts until it is dropped.
pub struct Sickness(Option<Box<dyn FnOnce() + Send>>);

impl Sickness {
    /// Lowers one of the worker's limits, named as `prlimit` names it. Its children inherit it.
    pub fn limit(worker: u32, resource: &'static str, value: u64) -> Self {
        let prlimit = move |arguments: &[&str]| {
            let mut command = Command::new("prlimit");
            command.args(["--pid", &worker.to_string()]).args(arguments).output().unwrap()
        };
        let before = prlimit(&[&format!("--{resource}"), "--output=SOFT", "--noheadings"]).stdout;
        let before = format!("--{resource}={}:", String::from_utf8(before).unwrap().trim());
        assert!(prlimit(&[&format!("--{resource}={value}:")]).status.success());
        Self(Some(Box::new(move || drop(prlimit(&[&before])))))
    }

    /// Signals each of the worker's children that reaches this age.
    pub fn killer(worker: u32, kind: Signal, age: Duration) -> Self {
        let (alive, cured) = mpsc::channel::<()>();
        let killer = std::thread::spawn(move || {
            let mut born = HashMap::new();
            while cured.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                for child in children(worker) {
                    if born.entry(child).or_insert_with(Instant::now).elapsed() >= age {
                        signal(child, kind);
                    }
                }
            }
        });
        Self(Some(Box::new(move || {
            drop(alive);
            killer.join().unwrap();
        })))
    }
}

impl Drop for Sickness {
    fn drop(&mut self) {
        if let Some(cure) = self.0.take() {
            cure();
        }
    }
}

impl Cluster {
    /// A worker with one of the variables of `odd_machine.c`.
    pub fn odd_worker(&self, variable: &str, value: &str, arguments: &[&str]) -> Process {
        let shim = self.path("odd_machine.so");
        if !shim.exists() {
            let source = repository("cli/tests/fixtures/odd_machine.c");
            self.command("cc").args(["-shared", "-fPIC", "-o"]).arg(&shim).arg(source).ok();
        }
        let mut worker = self.ftsp(&["worker"]);
        worker.args(arguments).env("LD_PRELOAD", shim).env(variable, value);
        Process::start(&mut worker, &self.path(""))
    }

    /// Waits until `status` has a line about this worker with this text.
    #[track_caller]
    pub fn wait_for_word_of(&self, worker: &Process, text: &str) {
        let name = format!("-{}-", worker.id());
        super::wait_until(text, || {
            let status = self.campaign("status", "c");
            let section = status.split("Workers in trouble").nth(1).unwrap_or_default();
            section.lines().any(|line| line.contains(&name) && line.contains(text))
        });
    }
}
