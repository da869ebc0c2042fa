//! A data folder that several machines see. A preloaded library gives each process a host name and
//! NFS's rules for locks. `make test-nfs` has real machines and a real NFS.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::run::servers;
use crate::support::*;

static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    // Under a name of its own until it is whole, as other runs may be loading the last one.
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR"));
    let (draft, library) = (folder.join(std::process::id().to_string()), folder.join("nfs.so"));
    let source = repository("cli/tests/fixtures/nfs.c");
    Command::new("cc").args(["-shared", "-fPIC", "-o"]).arg(&draft).arg(source).ok();
    fs::rename(draft, &library).unwrap();
    library
});

const QUERY: &[&str] = &["sql", "--format", "csv", "SELECT count(*) FROM runs"];
const IN_USE: &str = "it is in use on another machine, alpha.";

struct Home {
    sandbox: Sandbox,
    /// How far locks reach, in the library's words.
    locks: &'static str,
}

impl Home {
    fn new(locks: &'static str) -> Self {
        Self { sandbox: Sandbox::empty(), locks }
    }

    fn on(&self, machine: &str, arguments: &[&str]) -> Command {
        let mut command = self.sandbox.ftsp(arguments);
        command.env("LD_PRELOAD", &*LIBRARY).env("MACHINE", machine).env("LOCKS", self.locks);
        command
    }

    fn start(&self, machine: &str) -> Process {
        Process::start(&mut self.on(machine, &["coordinator"]), &self.sandbox.path(""))
    }

    fn coordinator(&self, machine: &str) -> Process {
        let coordinator = self.start(machine);
        coordinator.wait_for_log("in charge");
        coordinator
    }

    /// Sends a signal to the keepers and to their one user, and waits for the servers to end.
    fn end_all(&self, mut user: Process, kind: nix::sys::signal::Signal) {
        let started = servers(&self.sandbox);
        children(user.id()).into_iter().for_each(|keeper| signal(keeper, kind));
        wait_until("the servers to end", || !started.iter().any(|&pid| is_alive(pid)));
        user.end(SIGKILL);
    }

    /// What the message tells the user to do about a machine that crashed.
    fn remove_the_locks(&self) {
        self.sandbox.command("sh").args(["-c", "rm data/postgres/*.lock data/nats/*.lock"]).ok();
    }
}

#[test]
fn a_campaign_runs_on_nfs_and_the_next_machine_finds_its_results() {
    let home = Home::new("shared");
    home.sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT));
    assert_has(&home.on("alpha", &["run", "c.toml"]).ok(), "1/1");
    assert_eq!(home.on("beta", QUERY).ok(), "count\n1\n");
}

#[test]
fn a_second_machine_is_told_who_has_the_folder_however_far_locks_reach() {
    for locks in ["shared", "local"] {
        let home = Home::new(locks);
        let mut coordinator = home.coordinator("alpha");
        let log = || home.sandbox.path("data/postgres/log.old").exists();
        for command in [QUERY, &["worker"]] {
            assert_has(&home.on("beta", command).exits(1).1, IN_USE);
        }
        assert_has(&home.on("beta", &["doctor"]).exits(1).0, IN_USE);
        assert!(!log(), "a second Postgres was tried");
        home.on("alpha", QUERY).ok();
        assert_eq!(coordinator.end(SIGTERM), Some(0));
        home.on("beta", QUERY).ok();
    }
}

#[test]
fn of_machines_that_start_together_only_one_gets_the_folder() {
    for locks in ["shared", "local"] {
        let home = Home::new(locks);
        let machines = ["alpha", "beta", "gamma"].map(|machine| home.start(machine));
        let count = |text| machines.iter().filter(|machine| machine.log().contains(text)).count();
        wait_until("each to be answered", || count("in charge") + count("error") == 3);
        assert_eq!((count("in charge"), count("in use on another machine")), (1, 2));
        drop(machines);
        wait_until("the servers to end", || servers(&home.sandbox).is_empty());
    }
}

#[test]
fn the_folder_of_a_machine_that_crashed_waits_for_that_machine_or_for_the_user() {
    let home = Home::new("shared");
    home.end_all(home.coordinator("alpha"), SIGKILL);
    let message = home.on("beta", QUERY).exits(1).1;
    assert_has(&message, IN_USE);
    let data = home.sandbox.path("data");
    assert_has(&message, &format!("postgres/*.lock and nats/*.lock in {}\n", data.display()));

    home.end_all(home.coordinator("alpha"), SIGKILL);
    home.remove_the_locks();
    assert_eq!(home.coordinator("beta").end(SIGTERM), Some(0));
}

#[test]
fn a_job_that_a_scheduler_ends_leaves_the_folder_to_the_next_machine() {
    let home = Home::new("shared");
    home.end_all(home.coordinator("alpha"), SIGTERM);
    assert_eq!(home.coordinator("beta").end(SIGTERM), Some(0));
}

#[test]
fn a_machine_that_was_taken_for_dead_stops_its_servers() {
    let home = Home::new("local");
    let _coordinator = home.coordinator("alpha");
    let started = servers(&home.sandbox);
    home.remove_the_locks();
    wait_until("the servers to end", || !started.iter().any(|&pid| is_alive(pid)));
    assert_has(&home.sandbox.read("data/postgres/log"), "immediate shutdown");
    home.on("beta", QUERY).ok();
}

#[test]
fn a_machine_that_cannot_start_the_server_does_not_keep_the_folder() {
    let home = Home::new("shared");
    fs::create_dir_all(home.sandbox.path("data/postgres/home/data")).unwrap();
    home.sandbox.write("data/postgres/home/data/PG_VERSION", "99\n");
    for machine in ["alpha", "beta"] {
        assert_has(&home.on(machine, QUERY).exits(1).1, "is of Postgres 99");
    }
}

#[test]
fn a_file_system_without_locks_is_named_as_the_cause() {
    assert_has(&Home::new("none").on("alpha", QUERY).exits(1).1, "its file system gives no locks");
}
