//! Workers that die, stall or are told to leave.

use crate::support::*;

const RUN: &str = "SELECT state, attempts FROM runs";

/// The one instance of the suite that an hour does not prove.
fn unprovable(time_limit: u32) -> String {
    campaign("c", "pr1002_2", &format!("method = 'pbc'\ntime_limit = {time_limit}"))
}

#[test]
fn a_dead_worker_s_job_starts_afresh_within_30_seconds_ahead_of_the_queue() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", &seeded(ENDLESS, 2)));
    let (_coordinator, mut worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT DISTINCT seed FROM bound_history", "1");
    let job = worker.job();
    worker.end(SIGKILL);
    let (death, record) = (cluster.sql("SELECT now()"), cluster.sql("SELECT cost FROM best_known"));
    wait_until("the orphaned solver to end", || !is_alive(job));

    // Once the job is on offer again, a new worker prefers it to the one that has not started.
    let observer = Impostor::new(&cluster, "observer");
    wait_until("a second queue", || block_on(observer.bus.waiting_subjects()).unwrap().len() == 2);
    let _worker = cluster.worker(1);
    cluster.wait_for(&format!("{RUN} ORDER BY seed"), "running|2\npending|0");
    let again = format!(
        "SELECT started_at < '{death}'::timestamptz + '30 s', last_failure FROM runs WHERE seed = 1"
    );
    assert_eq!(cluster.sql(&again), "t|its worker was silent for 15 s");
    assert_eq!(cluster.sql(&format!("SELECT cost <= {record} FROM best_known")), "t");
    assert_eq!(
        cluster.sql(
            "SELECT count(*) FROM improvements JOIN attempts USING (ticket) WHERE ending = 'lost'"
        ),
        "0"
    );
}

#[test]
fn a_stalled_worker_that_wakes_stops_its_stale_run_and_harms_nothing() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", ENDLESS));
    let (_coordinator, stalled) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for_a_tour();
    let stale = stalled.job();
    stalled.signal(SIGSTOP);
    signal(stale, SIGSTOP);
    let successor = cluster.worker(1);
    cluster.wait_for(RUN, "running|2");
    let current = successor.job();

    stalled.signal(SIGCONT);
    signal(stale, SIGCONT);
    wait_until("the stale run to be stopped", || !is_alive(stale));
    // The woken worker's reports are in before those of its next job.
    cluster.submit(&campaign("next", "rand50_2", INSTANT));
    cluster.campaign("wait", "next");
    assert_eq!(cluster.sql(&format!("{RUN} WHERE campaign = 'c'")), "running|2");
    assert!(is_alive(current));
}

#[test]
fn sigterm_checkpoints_a_job_that_goes_on_elsewhere_with_the_time_it_has_left() {
    let cluster = Cluster::new();
    cluster.submit(&unprovable(20));
    let (_coordinator, mut first) = (cluster.coordinator(), cluster.start(&["worker"]));
    cluster.wait_for_a_tour();
    assert_eq!(first.end(SIGTERM), Some(0));
    cluster
        .wait_for("SELECT state, ending FROM jobs, attempts, checkpoints", "pending|handed back");
    let saved = cluster.sql("SELECT seconds FROM checkpoints");
    let cost = cluster.sql("SELECT cost FROM best_known");
    cluster.wait_for("SELECT count(*) FROM workers", "0");

    let _second = cluster.worker(1);
    cluster.campaign("wait", "c");
    let result = format!(
        "SELECT attempts, resumed, cost <= {cost}, seconds >= 20,
             seconds - {saved} <= extract(epoch FROM ended_at - started_at) FROM runs"
    );
    assert_eq!(cluster.sql(&result), "2|t|t|t|t");
    let history = format!(
        "SELECT min(seconds) < {saved}, (SELECT count(*) FROM checkpoints) FROM bound_history"
    );
    assert_eq!(cluster.sql(&history), "t|0");
}

#[test]
fn a_checkpoint_outlives_its_worker_and_nats() {
    let mut cluster = Cluster::new();
    cluster.submit(&unprovable(3600));
    let (_coordinator, mut first) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT count(*) FROM checkpoints", "1");
    first.end(SIGKILL);
    cluster.nats.kill();
    cluster.nats.wipe();
    cluster.nats.restart();
    cluster.wait_for(RUN, "pending|1");

    // Only a run that continues the first can have a checkpoint so far in.
    let mut second = cluster.start(&["worker"]);
    let saved = cluster.sql("SELECT seconds FROM checkpoints");
    second.job();
    cluster.wait_for(RUN, "running|2");
    second.end(SIGTERM);
    cluster
        .wait_for(&format!("SELECT seconds > {saved}, state FROM checkpoints, jobs"), "t|pending");
}

#[test]
fn a_job_that_starts_afresh_on_another_build_has_only_its_new_history() {
    let cluster = Cluster::new();
    cluster.submit(&unprovable(3600));
    let (_coordinator, mut worker) = (cluster.coordinator(), Impostor::new(&cluster, "worker"));
    for (version, seconds, bound, history) in
        [("1", 60.0, 10.0, "10"), ("1", 120.0, 20.0, "10 20"), ("2", 60.0, 5.0, "5")]
    {
        worker.worker.version = version.into();
        worker.checkpoint(&worker.take(), seconds, bound);
        cluster.wait_for(
            "SELECT string_agg(value::text, ' ' ORDER BY value) FROM bound_history",
            history,
        );
        cluster.campaign("cancel", "c");
        cluster.campaign("retry", "c");
    }
    assert_eq!(cluster.sql("SELECT resumed_at FROM attempts ORDER BY started_at"), "0\n60\n0");
}
