//! Messages that are corrupt, false, repeated or late.

use ftsp_shared::{Measurements, codec};

use crate::support::*;

const INSTANCE: &str = "burma14_1";

fn with_a_job() -> (Cluster, Process, Impostor) {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", INSTANCE, "method = 'pbc'"));
    let (coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
    (cluster, coordinator, impostor)
}

#[test]
fn unusable_messages_are_set_aside_with_their_reasons_and_block_nothing() {
    let (cluster, _coordinator, impostor) = with_a_job();
    impostor.queue();
    block_on(async {
        let client = cluster.nats.client().await.unwrap();
        for (subject, payload) in [
            ("ftsp.reports", vec![codec::VERSION, 0]),
            ("ftsp.reports", vec![codec::VERSION; codec::MAX_MESSAGE_BYTES + 1]),
            ("ftsp.heartbeats", vec![99, 0]),
            ("ftsp.jobs.stray", vec![]),
        ] {
            client.publish(subject, payload.into()).await.unwrap();
        }
        client.flush().await.unwrap();
    });
    let _worker = cluster.worker(1);
    cluster.wait_for("SELECT count(*) FROM set_aside", "4");
    cluster.campaign("wait", "c");
    let status = cluster.campaign("status", "c");
    for reason in ["cut short", "and the limit is", "version 99 of the protocol", "no such queue"] {
        assert_has(&status, reason);
    }
}

#[test]
fn a_worker_sets_aside_an_offer_that_it_cannot_read() {
    let (cluster, mut coordinator, impostor) = with_a_job();
    let queue = impostor.queue().subject();
    coordinator.end(SIGTERM);
    block_on(async {
        let client = cluster.nats.client().await.unwrap();
        client.request(queue, vec![99].into()).await.unwrap();
    });
    let worker = cluster.worker(1);
    worker.wait_for_log("set a job aside");
    let _coordinator = cluster.coordinator();
    cluster.wait_for("SELECT state, reason ~ 'version 99' FROM jobs, set_aside", "done|t");
}

#[test]
fn a_false_tour_or_cost_is_set_aside_and_the_job_runs_again() {
    let (cluster, _coordinator, impostor) = with_a_job();
    impostor.finish(&impostor.take(), vec![0, 1, 1], Measurements::default());
    cluster.wait_for("SELECT state, attempts FROM runs", "pending|1");
    impostor.improve(&impostor.take(), some_tour(INSTANCE), 1.0);
    cluster.wait_for("SELECT state, attempts FROM runs", "pending|2");
    let status = cluster.campaign("status", "c");
    assert_has(&status, "a false tour: node 1 is visited twice");
    assert_has(&status, "a false cost: 1 for a tour that costs");
    assert_eq!(cluster.sql("SELECT count(cost) FROM best_known"), "0");

    let _worker = cluster.worker(1);
    assert_has(&cluster.campaign("wait", "c"), "optimal");
}

#[test]
fn a_report_that_postgres_refuses_does_not_hold_up_those_behind_it() {
    let (cluster, _coordinator, impostor) = with_a_job();
    let job = impostor.take();
    let mut unstorable = Measurements::default();
    unstorable.statistics.tree.get_or_insert_default().cuts.insert("\0".into(), 1);
    impostor.finish(&job, some_tour(INSTANCE), unstorable);
    impostor.finish(&job, some_tour(INSTANCE), Measurements::default());
    cluster.wait_for("SELECT state, messages FROM jobs, set_aside", "done|1");
}

#[test]
fn a_lower_bound_above_a_checked_tour_is_a_conflict_and_never_a_proof() {
    let (cluster, _coordinator, impostor) = with_a_job();
    let job = impostor.take();
    impostor.improve(&job, some_tour(INSTANCE), 1e9);
    cluster.wait_for_a_tour();
    let lower_bound = cluster.sql("SELECT cost FROM best_known").parse().ok();
    impostor.finish(&job, some_tour(INSTANCE), Measurements { lower_bound, ..Default::default() });
    cluster.campaign("wait", "c");

    // Nothing refutes that claim until a cheaper tour is found.
    cluster.submit(&campaign("honest", INSTANCE, "method = 'brkga-ql'\niterations = 5"));
    let _worker = cluster.worker(1);
    cluster.campaign("wait", "honest");
    assert_eq!(cluster.sql("SELECT proven_optimal, lower_bound FROM best_known"), "f|");
    assert_eq!(cluster.sql("SELECT DISTINCT status, lower_bound FROM runs"), "feasible|");
    assert_eq!(cluster.sql("SELECT DISTINCT kind FROM bound_history"), "upper");
    assert_eq!(cluster.sql("SELECT worker, lower_bound > cost FROM conflicts"), "impostor|t");
    assert_has(&cluster.campaign("status", "c"), "Conflicts");
    assert_has(&cluster.ftsp(&["best"]).ok(), "see conflicts");
}

#[test]
fn a_proof_with_real_costs_counts_only_if_its_bound_is_within_the_tolerance() {
    let cluster = Cluster::new();
    cluster.write("real.txt", "2 1 2\n2\n2\n0 0.1 0.7\n0.1 0 0.3\n0.7 0.3 0\n");
    cluster.submit(&campaign("c", "real.txt", &seeded("method = 'pbc'", 2)));
    let (_coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
    let finish = |bound, proved| {
        let result = Measurements { lower_bound: Some(bound), proved, ..Default::default() };
        impostor.finish(&impostor.take(), vec![0, 1, 2], result);
    };
    finish(1.099, true);
    cluster.wait_for("SELECT count(*) FROM set_aside WHERE reason ~ 'falls short'", "1");
    finish(1.1 - 1e-9, false);
    cluster.wait_for(
        "SELECT status, proven_optimal FROM runs, best_known WHERE state = 'done'",
        "feasible|f",
    );
    finish(1.1 - 1e-9, true);
    let proof = "SELECT proven_optimal, gap_percent, lower_bound < cost FROM best_known";
    cluster.wait_for(proof, "t|0|t");
    assert_eq!(cluster.sql("SELECT status FROM runs ORDER BY 1"), "feasible\noptimal");
}

#[test]
fn no_finite_cost_bound_or_time_breaks_a_view_or_a_report() {
    let cluster = Cluster::new();
    cluster.write("dear.txt", "2 1 1\n2\n1\n0 1e307 2e307\n1e307 0 1\n2e307 1 0\n");
    cluster.submit(&campaign("c", "dear.txt", &seeded("method = 'pbc'", 2)));
    let (_coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
    for (customer, bound, seconds) in [(1, 5e-324, 0.0), (2, 1e307, f64::MAX)] {
        let result = Measurements { lower_bound: Some(bound), seconds, ..Default::default() };
        impostor.finish(&impostor.take(), vec![0, customer], result);
    }
    assert_has(&cluster.campaign("wait", "c"), "2/2");
    assert_eq!(cluster.sql("SELECT gap_percent FROM runs ORDER BY cost"), "\n300");
    assert_eq!(cluster.sql("SELECT gap_percent FROM best_known"), "100");
    cluster.ftsp(&["report", "c", "--out", "out"]).ok();
}

#[test]
fn only_the_first_result_of_the_current_attempt_counts_and_a_stale_one_s_tour_is_kept() {
    let (cluster, _coordinator, stale) = with_a_job();
    let old = stale.take();
    cluster.wait_for("SELECT state FROM runs", "running");
    cluster.campaign("cancel", "c");
    cluster.campaign("retry", "c");
    let holder = Impostor::new(&cluster, "holder");
    let new = holder.take();
    let taking = |seconds| Measurements { seconds, ..Default::default() };
    let best: serde_json::Value =
        cluster.ftsp(&["solve", INSTANCE, "--json"]).ok().parse().unwrap();
    let best: Vec<usize> = serde_json::from_value(best["tour"].clone()).unwrap();

    stale.finish(&old, some_tour(INSTANCE), taking(1.0));
    stale.finish(&new, some_tour(INSTANCE), taking(2.0));
    holder.finish(&new, some_tour(INSTANCE), taking(3.0));
    holder.finish(&new, some_tour(INSTANCE), taking(4.0));
    stale.finish(&old, best, taking(5.0));
    cluster.wait_for("SELECT round(cost::numeric, 2) FROM best_known", "13.93");
    assert_eq!(cluster.sql("SELECT worker, seconds, cost > 14 FROM runs"), "holder|3|t");
}
