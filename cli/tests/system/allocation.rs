//! What a worker does with the cores and the time that a scheduler gives it.

use crate::support::*;

#[test]
fn a_worker_exits_when_it_has_been_idle_and_never_during_a_job() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", &seeded("method = 'lns'\ntime_limit = 3", 2)));
    let _coordinator = cluster.coordinator();
    Impostor::new(&cluster, "observer").queue();
    let log = cluster.ftsp(&["worker", "--threads", "1", "--exit-when-idle", "2"]).exits(0).1;
    assert_has(&log, "no job for 2 s");
    cluster.wait_for("SELECT DISTINCT state, attempts FROM runs", "done|1");
    cluster.wait_for("SELECT count(*) FROM workers", "0");
}

#[test]
fn a_worker_that_never_reaches_nats_gives_its_allocation_back_too() {
    let mut cluster = Cluster::new();
    cluster.nats.kill();
    assert_has(&cluster.ftsp(&["worker", "--exit-when-idle", "1"]).exits(0).1, "never reached");
}

#[test]
fn a_worker_uses_one_thread_of_each_core_and_runs_record_any_sharing() {
    let cluster = Cluster::new();
    let allowed = proc_field(std::process::id(), "Cpus_allowed_list").unwrap();
    cluster.write("one-core", allowed);
    let (_coordinator, runs) =
        (cluster.coordinator(), "SELECT shared_cores FROM runs WHERE campaign");
    let mut worker = cluster.odd_worker("SIBLINGS", "one-core", &[]);
    cluster.submit(&campaign("narrow", "rand50_1", INSTANT));
    cluster.wait_for(&format!("{runs} = 'narrow'"), "f");
    assert_has(&worker.log(), "with 1 cores");
    assert!(!worker.log().contains("WARN"));

    cluster.submit(&campaign("wide", "rand50_1", &format!("{INSTANT}\nthreads = 2")));
    cluster.wait_for(&format!("{runs} = 'wide'"), "t");
    worker.end(SIGTERM);

    let worker = cluster.odd_worker("SIBLINGS", "one-core", &["--threads", "2"]);
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    cluster.wait_for(&format!("{runs} = 'c'"), "t");
    cluster.wait_for_word_of(&worker, "its 2 threads share cores");
    assert_has(&worker.log(), "its 2 threads share cores");
}
