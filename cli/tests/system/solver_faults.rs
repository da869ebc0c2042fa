//! Solvers that panic, abort, hang or take too much memory.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::support::*;

/// No input is known to make a solver panic. So the worker runs in this process, and its child is
/// this same test, which panics on a thread beside the solver's once it has outlasted a self-test.
#[test]
fn a_panic_on_any_thread_fails_the_job_with_its_message() {
    if std::env::args().next().is_some_and(|program| program == "ftsp") {
        std::thread::spawn(ftsp_worker::run_jobs);
        std::thread::sleep(Duration::from_secs(3));
        panic!("something broke");
    }
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", ENDLESS));
    let (_coordinator, stop) = (cluster.coordinator(), CancellationToken::new());
    let options = ftsp_worker::Options {
        cores: ftsp_worker::Cores::here(Some(1)),
        idle_limit: None,
        checkpoint_interval: Duration::MAX,
        certificate_limit: 0,
        programs: Default::default(),
        campaign: None,
        job_arguments: &["--nocapture", "a_panic_on_any_thread"],
    };
    let worker = ftsp_worker::run(Impostor::new(&cluster, "unused").bus, options, stop.clone());
    std::thread::scope(|scope| {
        let _stop = stop.drop_guard();
        scope.spawn(|| block_on(worker).unwrap());
        cluster.wait_for("SELECT state, attempts FROM runs", "failed|3");
    });
    assert_has(&cluster.campaign("status", "c"), "something broke");
}

#[test]
fn a_solver_that_aborts_fails_only_its_own_job_three_times_and_can_be_retried() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("bystander", "rand50_1", ENDLESS));
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(2));
    let bystander = worker.job();
    cluster.submit(&campaign("c", "rand50_2", ENDLESS));
    let run = "SELECT state, attempts FROM runs WHERE campaign = 'c'";
    for attempt in 1..=3 {
        cluster.wait_for(run, &format!("running|{attempt}"));
        let other = || children(worker.id()).into_iter().find(|&pid| pid != bystander);
        signal(wait_for("the job's process", other), SIGABRT);
    }
    assert_has(&cluster.ftsp(&["campaign", "wait", "c"]).exits(1).1, "1 failed");
    assert_has(&cluster.campaign("status", "c"), "the solver died of SIGABRT");
    assert_eq!(cluster.sql(run), "failed|3");
    assert!(is_alive(bystander));

    assert_has(&cluster.campaign("retry", "c"), "1 jobs queued again");
    cluster.wait_for(run, "running|4");
}

#[test]
fn a_solver_that_hangs_is_killed_and_its_job_runs_again() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", &seeded("method = 'brkga-ql'\ntime_limit = 3", 2)));
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    let hung = wait_for("a solver to freeze", || {
        let job = worker.job();
        signal(job, SIGSTOP);
        is_alive(job).then_some(job)
    });
    cluster.campaign("wait", "c");
    assert!(!is_alive(hung));
    assert_has(&cluster.sql("SELECT last_failure FROM runs WHERE attempts = 2"), "the solver hung");
}

#[test]
fn a_job_whose_instance_has_no_tour_or_is_too_large_is_tried_once() {
    let sandbox = Sandbox::empty();
    sandbox.write("cut-off.csv", ",Dock,A,B\nDock,0,1,2\nA,1,0,inf\nB,2,inf,0\n");
    let rows = String::from_iter((0..5001).map(|node| format!("p{node},{node},{}\n", node % 7)));
    sandbox.write("large.csv", format!("name,x,y\n{rows}"));
    sandbox.write("c.toml", campaign("c", "*.csv", "method = 'pbc'"));
    let (_, message) = sandbox.ftsp(&["run", "c.toml"]).exits(1);
    assert_has(&message, "there is no tour");
    assert_has(&message, "pbc takes at most 5000 nodes");
    assert_eq!(sandbox.csv("SELECT state, attempts FROM runs"), "failed,1\nfailed,1");
}

#[test]
fn a_solver_that_passes_its_memory_limit_fails_until_the_limit_is_raised() {
    let cluster = Cluster::new();
    cluster.write("c.toml", campaign("c", "rand50_1", &format!("{INSTANT}\nmemory_limit = 1")));
    let (results, message) = cluster.ftsp(&["run", "c.toml"]).exits(1);
    assert_has(&results, "0/1");
    assert_has(&message, "over its limit of 1 MiB");

    cluster.submit(&cluster.read("c.toml").replace("memory_limit = 1", "memory_limit = 4000"));
    cluster.campaign("retry", "c");
    assert_has(&cluster.ftsp(&["run", "campaign.toml"]).ok(), "1/1");
}
