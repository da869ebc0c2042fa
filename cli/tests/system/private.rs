//! The private servers.

use std::fs;
use std::net::TcpStream;
use std::os::unix::fs::MetadataExt;

use crate::run::servers;
use crate::support::*;

/// Every other test runs as whoever started it. Under root, which is how CI runs, this one does not.
#[test]
fn a_normal_user_can_run_a_campaign() {
    let sandbox = Sandbox::empty();
    sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT));
    assert_has(&sandbox.ftsp_as_a_normal_user().args(["run", "c.toml"]).ok(), "1/1");
    assert_ne!(sandbox.path("data/nats/password").metadata().unwrap().uid(), 0);
}

#[test]
fn commands_that_start_together_share_one_server_until_the_last_leaves() {
    let sandbox = Sandbox::empty();
    let mut roles = [sandbox.start(&["coordinator"]), sandbox.start(&["coordinator"])];
    roles.iter().for_each(|role| role.wait_for_log("in charge"));
    let started = sandbox.csv("SELECT pg_postmaster_start_time()");
    assert_eq!(roles[0].end(SIGTERM), Some(0));
    assert_eq!(sandbox.csv("SELECT pg_postmaster_start_time()"), started);
    assert_eq!(roles[1].end(SIGTERM), Some(0));
    assert_eq!(servers(&sandbox), [0; 0]);
}

#[test]
fn a_server_ends_with_its_keeper_and_the_next_command_starts_it_again() {
    let sandbox = Sandbox::empty();
    let mut coordinator = sandbox.start(&["coordinator"]);
    coordinator.wait_for_log("in charge");
    let started = servers(&sandbox);
    children(coordinator.id()).into_iter().for_each(|keeper| signal(keeper, SIGKILL));
    coordinator.end(SIGKILL);
    wait_until("the servers to end", || !started.iter().any(|&pid| is_alive(pid)));
    assert_eq!(sandbox.csv("SELECT 1"), "1");
}

/// Freezes a private server and all its processes, and returns them.
fn freeze(sandbox: &Sandbox, server: &str) -> Vec<u32> {
    let keeper = format!("keep\0{server}\0{}", sandbox.path("data").display());
    let main = children(processes_naming(&keeper)[0])[0];
    signal(main, SIGSTOP);
    let frozen = [vec![main], children(main)].concat();
    frozen.iter().for_each(|&pid| signal(pid, SIGSTOP));
    frozen
}

#[test]
fn a_server_that_does_not_answer_is_a_problem_and_is_killed_and_started_anew() {
    let sandbox = Sandbox::empty();
    let mut coordinator = sandbox.start(&["coordinator"]);
    coordinator.wait_for_log("in charge");
    sandbox.ftsp(&["doctor"]).ok();
    let frozen = ["postgres", "nats"].map(|server| freeze(&sandbox, server)).concat();
    let (findings, message) = sandbox.ftsp(&["doctor"]).exits(1);
    assert_has(&findings, "the private server does not answer");
    assert_has(&message, "not ready: Postgres, NATS");

    sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT));
    assert_has(&sandbox.ftsp(&["run", "c.toml"]).ok(), "1/1");
    assert!(!frozen.into_iter().any(is_alive));
    sandbox.ftsp(&["doctor"]).ok();
    coordinator.end(SIGTERM);
}

#[test]
fn a_server_that_hangs_as_its_last_user_leaves_does_not_keep_the_next_one_waiting() {
    let sandbox = Sandbox::empty();
    let mut worker = sandbox.start(&["worker"]);
    worker.wait_for_log("is ready");
    let frozen = freeze(&sandbox, "nats");
    worker.end(SIGKILL);
    let mut next = sandbox.start(&["worker"]);
    next.wait_for_log("is ready");
    assert!(!frozen.into_iter().any(is_alive));
    next.end(SIGTERM);
}

#[test]
fn servers_listen_on_loopback_behind_passwords_that_only_the_owner_can_read() {
    let sandbox = Sandbox::empty();
    let mut coordinator = sandbox.start(&["coordinator"]);
    coordinator.wait_for_log("in charge");
    for (server, variable) in [("postgres", "DATABASE_URL"), ("nats", "NATS_URL")] {
        let file = |name| format!("data/{server}/{name}");
        for name in ["", "password", "url"] {
            assert_eq!(sandbox.path(&file(name)).metadata().unwrap().mode() & 0o077, 0, "{name}");
        }
        let (url, password) = (sandbox.read(&file("url")), sandbox.read(&file("password")));
        assert_eq!(processes_naming(&password), [0; 0]);
        assert!(!(sandbox.read(&file("log")) + &coordinator.log()).contains(&password));

        let port: u16 = url.rsplit(':').next().unwrap().split('/').next().unwrap().parse().unwrap();
        TcpStream::connect(("127.0.0.1", port)).unwrap();
        assert_eq!(listening_addresses(port), ["0100007F"], "127.0.0.1, as Linux writes it");
        let guess = url.replace(&password, "guess");
        assert_has(
            &sandbox.ftsp(&["coordinator"]).env(variable, guess).exits(1).1,
            "cannot be used",
        );
    }
    coordinator.end(SIGTERM);
}

fn listening_addresses(port: u16) -> Vec<String> {
    let table = ["tcp", "tcp6"]
        .map(|name| fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default());
    let listening = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [_, local, _, "0A", ..] => Some(local.strip_suffix(&format!(":{port:04X}"))?.to_owned()),
        _ => None,
    };
    let mut addresses = Vec::from_iter(table.concat().lines().filter_map(listening));
    addresses.dedup();
    addresses
}
