//! Machines that are broken, told from jobs that are.

use std::time::Duration;

use ftsp_shared::{Blame, Worker, codec};

use crate::support::*;

const RUNS: &str = "SELECT state, attempts, count(*) FROM runs GROUP BY 1, 2";
const STATES: &str = "SELECT state, count(*) FROM runs GROUP BY 1";
const OUT_OF_SERVICE: &str = "SELECT count(*), count(trouble) FROM workers";

fn ready(worker: Process) -> Process {
    worker.wait_for_log("is ready");
    worker
}

/// The worker must waste one attempt at most, be named with the cause, and come back when cured.
fn is_found_by_its_self_test(sicken: impl Fn(u32) -> Sickness, cause: &str) {
    let cluster = Cluster::new();
    let (_coordinator, sick) = (cluster.coordinator(), ready(cluster.worker(1)));
    let sickness = sicken(sick.id());
    cluster.submit(&campaign("c", "rand50_1", &seeded("method = 'lns'\ntime_limit = 0.3", 5)));
    cluster.wait_for_word_of(&sick, "out of service");
    cluster.wait_for_word_of(&sick, cause);
    assert_has(&cluster.campaign("status", "c"), "no worker is in service");
    assert_has(&sick.log(), "out of service: in its self-test");
    cluster.wait_for("SELECT blame, failures FROM attempts JOIN jobs ON id = job", "machine|0");

    let mut healthy = cluster.worker(1);
    cluster.campaign("wait", "c");
    assert_eq!(cluster.sql("SELECT sum(attempts) FROM runs"), "6");
    healthy.end(SIGTERM);
    drop(sickness);
    cluster.submit(&campaign("next", "rand50_2", INSTANT));
    cluster.campaign("wait", "next");
    sick.wait_for_log("back in service");
}

#[test]
fn a_worker_with_no_file_handles_stands_aside_until_it_has_some() {
    is_found_by_its_self_test(|worker| Sickness::limit(worker, "nofile", 3), "Too many open files");
}

#[test]
fn a_worker_with_no_memory_stands_aside_until_it_has_some() {
    is_found_by_its_self_test(|worker| Sickness::limit(worker, "as", 1 << 20), "allocate memory");
}

#[test]
fn a_worker_whose_children_are_killed_stands_aside_until_they_are_not() {
    let killer = |worker| Sickness::killer(worker, SIGKILL, Duration::ZERO);
    is_found_by_its_self_test(killer, "the solver was killed");
}

#[test]
fn a_solver_that_someone_else_tells_to_stop_is_not_handed_back_in_silence() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", ENDLESS));
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for_a_tour();
    signal(worker.job(), SIGTERM);
    let run = "SELECT attempts, last_failure, losses FROM runs, jobs";
    cluster.wait_for(run, "2|the solver was stopped by a signal|1");
}

#[test]
fn a_worker_that_passes_its_self_test_and_fails_jobs_that_others_do_is_suspended() {
    let cluster = Cluster::new();
    let coordinator = cluster.start(&["coordinator", "--http", "0"]);
    let (healthy, sick) = (cluster.worker(1), ready(cluster.worker(1)));
    cluster.wait_for(OUT_OF_SERVICE, "2|0");
    let sickness = Sickness::killer(sick.id(), SIGKILL, Duration::from_secs(2));
    cluster.submit(&campaign("c", "rand50_1", &seeded("method = 'lns'\ntime_limit = 3", 100)));
    cluster.wait_for_word_of(&sick, "it fails jobs that other workers can do");
    let page = crate::dashboard::get(&crate::dashboard::address(&coordinator), "/");
    assert_has(page.split_once("Workers in trouble").unwrap().1, "other workers can do");
    assert_eq!(cluster.sql("SELECT max(failures), max(losses) <= 1 FROM jobs"), "1|t");

    drop(sickness);
    let its_results = format!("SELECT count(cost) > 0 FROM runs WHERE worker ~ '-{}-'", sick.id());
    cluster.wait_for(&its_results, "t");
    assert!(!healthy.log().contains("out of service"));
}

#[test]
fn a_job_that_crashes_every_solver_fails_for_good_and_leaves_the_workers_in_service() {
    let cluster = Cluster::new();
    let (_coordinator, workers) = (cluster.coordinator(), [1, 1].map(|n| cluster.worker(n)));
    cluster.wait_for(OUT_OF_SERVICE, "2|0");
    cluster.submit(&campaign("healthy", "rand50_2", &seeded(INSTANT, 20)));
    cluster.campaign("wait", "healthy");
    // Only the endless jobs grow so old.
    let _crashes =
        workers.each_ref().map(|w| Sickness::killer(w.id(), SIGSEGV, Duration::from_secs(3)));
    cluster.submit(&campaign("c", "rand50_1", &seeded(ENDLESS, 3)));
    assert_has(&cluster.ftsp(&["campaign", "wait", "c"]).exits(1).1, "died of SIGSEGV");
    let tried = "SELECT DISTINCT count(*), count(DISTINCT worker) FROM attempts
                 WHERE ending = 'failed' GROUP BY job";
    assert_eq!(cluster.sql(tried), "3|2");
    assert!(workers.iter().all(|worker| !worker.log().contains("out of service")));
}

#[test]
fn a_failed_job_goes_to_another_machine_and_sick_ones_alone_cannot_fail_it() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    let _coordinator = cluster.coordinator();
    let workers = ["a1", "a2", "b1", "c1", "d1"].map(|name| {
        let mut impostor = Impostor::new(&cluster, name);
        impostor.worker.host = name[..1].into();
        impostor
    });
    let admitted = |expected: &str| {
        wait_until(expected, || {
            workers.iter().for_each(|worker| worker.beat(&[]));
            let queue = workers[0].queue();
            let admitted = workers.iter().filter(|impostor| queue.admits(&impostor.worker));
            cluster.sql("SELECT count(*) FROM workers") == "5"
                && Vec::from_iter(admitted.map(|i| &*i.worker.name)).join(" ") == expected
        });
    };
    admitted("a1 a2 b1 c1 d1");
    for (failing, left) in [(0, "b1 c1 d1"), (2, "c1 d1"), (3, "d1"), (4, "a2")] {
        workers[failing].fail(&workers[failing].take(), Blame::Unknown);
        admitted(left);
    }
    workers[1].fail(&workers[1].take(), Blame::Unknown);
    cluster.wait_for(RUNS, "failed|5|1");
}

#[test]
fn a_job_whose_data_cannot_be_fetched_says_why_and_fails_in_the_end() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    cluster.sql("UPDATE instances SET data = 'damaged'");
    cluster.sql("UPDATE jobs SET losses = 17");
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    let message = cluster.ftsp(&["campaign", "wait", "c"]).exits(1).1;
    assert_has(&message, "its instance could not be fetched: it is missing from NATS, or damaged");
    assert_eq!(cluster.sql(RUNS), "failed|3|1");
    assert!(!worker.log().contains("out of service"));
}

#[test]
fn a_worker_whose_binary_is_replaced_goes_on_with_the_old_one_and_says_so() {
    let cluster = Cluster::new();
    cluster.command("cp").args([env!("CARGO_BIN_EXE_ftsp"), "ftsp"]).ok();
    let mut command = cluster.command(cluster.path("ftsp"));
    let worker = ready(Process::start(command.args(["worker"]), &cluster.path("")));
    cluster.write("new", "not a program");
    std::fs::rename(cluster.path("new"), cluster.path("ftsp")).unwrap();
    cluster.submit(&campaign("c", "rand50_1", &seeded(INSTANT, 3)));
    let _coordinator = cluster.coordinator();
    cluster.wait_for(RUNS, "done|1|3");
    cluster.wait_for_word_of(&worker, "its binary was replaced");
}

#[test]
fn a_worker_of_another_version_is_named_and_one_that_sees_such_jobs_says_so() {
    /// The heartbeat of the first version: the worker, no attempts, and not leaving.
    type First = (Worker, Vec<()>, bool);
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    let mut coordinator = cluster.coordinator();
    let first: First = (Impostor::new(&cluster, "veteran").worker, Vec::new(), false);
    let mut heartbeat = codec::encode(&first).unwrap();
    heartbeat[0] = 1;
    let client = block_on(cluster.nats.client()).unwrap();
    let status = wait_for("the worker's name", || {
        block_on(client.publish("ftsp.heartbeats", heartbeat.clone().into())).unwrap();
        Some(cluster.campaign("status", "c").split_once("Workers in trouble")?.1.to_owned())
    });
    assert_has(&status, "veteran");
    assert_has(&status, "it speaks version 1 of the protocol");

    coordinator.end(SIGTERM);
    block_on(client.request("ftsp.jobs.99.anything", "".into())).unwrap();
    cluster.worker(1).wait_for_log("the jobs are in 99");
}

#[test]
fn a_wrong_date_is_noted_and_harms_nothing() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", &seeded(INSTANT, 3)));
    let _coordinator = cluster.coordinator();
    let worker = cluster.odd_worker("CLOCK_AHEAD", "-864000", &[]);
    cluster.wait_for(RUNS, "done|1|3");
    cluster.wait_for_word_of(&worker, "its clock is 10 days behind the coordinator's");
    assert_eq!(cluster.sql("SELECT bool_and(started_at > now() - interval '1 h') FROM runs"), "t");
}

#[test]
fn a_worker_whose_clock_runs_fast_hands_its_jobs_back() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", ENDLESS));
    let _coordinator = cluster.coordinator();
    let worker = cluster.odd_worker("CLOCK_RATE", "2", &[]);
    cluster.wait_for_word_of(&worker, "its clock runs faster");
    cluster.wait_for(STATES, "pending|1");
}
