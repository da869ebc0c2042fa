//! Split jobs whose parts are lost, repeated or false. The test plays the workers.

use ftsp_shared::{Action, Blame, HeartbeatReply, Held, Job, Order, Report, codec};
use ftsp_shared::{Ending, Measurements, Progress, Stage};
use futures::{FutureExt, StreamExt};

use crate::support::*;

const INSTANCE: &str = "br17_1";
const RESULT: &str = "SELECT state, status, lower_bound FROM runs";
const OPEN_PARTS: &str =
    "SELECT string_agg(lower_bound::text, ' ' ORDER BY lower_bound) FROM open_parts";

struct Scene {
    impostor: Impostor,
    /// The cost of [`some_tour`].
    cost: f64,
    _coordinator: Process,
    cluster: Cluster,
}

impl Scene {
    /// A job that has been split into parts with the bounds 1, 2 and 3.
    fn new(solver: &str) -> Self {
        let cluster = Cluster::new();
        let solver = format!("method = 'pbc'\ntime_limit = 3600\n{solver}");
        cluster.submit(&campaign("c", INSTANCE, &solver));
        let (coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
        let job = impostor.take();
        impostor.improve(&job, some_tour(INSTANCE), 1e9);
        cluster.wait_for_a_tour();
        let cost = cluster.sql("SELECT cost FROM best_known").parse().unwrap();
        let scene = Self { impostor, cost, _coordinator: coordinator, cluster };
        scene.hand_over(&job, &[2.0, 1.0, 3.0]);
        scene.cluster.wait_for(OPEN_PARTS, "1 2 3");
        scene
    }

    fn handover(&self, job: &Job, bounds: &[f64]) -> Report {
        let piece = (job.proof && !job.is_part()).then(Vec::new);
        block_on(self.impostor.handover(job, (some_tour(INSTANCE), self.cost), bounds, piece))
    }

    fn hand_over(&self, job: &Job, bounds: &[f64]) {
        self.impostor.send(&self.handover(job, bounds));
    }

    fn wait_for_the_bound(&self, bound: &str) {
        let latest = "SELECT lower_bound FROM split_history ORDER BY seconds DESC LIMIT 1";
        self.cluster.wait_for(latest, bound);
    }
}

#[test]
fn a_job_is_optimal_only_when_every_part_is_closed_however_often_some_are() {
    let scene @ Scene { cluster, impostor, .. } = &Scene::new("split = 3");
    let [first, second, third] = [(); 3].map(|()| impostor.take());
    scene.wait_for_the_bound("1");
    let split = scene.handover(&first, &[4.0, 5.0]);
    (0..3).for_each(|_| impostor.send(&split));
    cluster.wait_for(OPEN_PARTS, "2 3 4 5");
    impostor.send(&split);
    for part in [third, impostor.take()] {
        (0..2).for_each(|_| scene.hand_over(&part, &[]));
    }
    scene.hand_over(&impostor.take(), &[]);
    cluster.wait_for(OPEN_PARTS, "2");
    scene.wait_for_the_bound("2");
    assert_eq!(cluster.sql(RESULT), "running||");

    // What is said under the ticket of a failed attempt closes nothing.
    impostor.fail(&second, Blame::Machine);
    let again = impostor.take();
    scene.hand_over(&second, &[]);
    scene.hand_over(&again, &[6.0]);
    cluster.wait_for(OPEN_PARTS, "6");
    scene.hand_over(&impostor.take(), &[]);
    cluster.wait_for(RESULT, &format!("done|optimal|{}", scene.cost));
    assert_eq!(cluster.sql("SELECT attempts, split, workers FROM runs"), "1|3|3");
    let left = "SELECT (SELECT count(*) FROM jobs), (SELECT count(*) FROM parts), (SELECT count(*) FROM splits)";
    assert_eq!(cluster.sql(left), "1|0|0");
}

#[test]
fn a_part_whose_handover_or_whose_worker_is_lost_runs_again() {
    let scene @ Scene { cluster, impostor, .. } = &Scene::new("split = 2");
    let (first, _silent) = (impostor.take(), impostor.take());
    let split = scene.handover(&first, &[4.0]);
    block_on(async { impostor.bus.store().await?.clear().await }).unwrap();
    impostor.send(&split);
    cluster.wait_for("SELECT last_failure FROM runs", "its handover did not arrive: NATS lost it");
    cluster.wait_for("SELECT count(*) FROM jobs WHERE state = 'running'", "0");
    assert_eq!(cluster.sql(OPEN_PARTS), "1 2 3");
    (0..3).for_each(|_| scene.hand_over(&impostor.take(), &[]));
    cluster.wait_for("SELECT status FROM runs", "optimal");
}

#[test]
fn a_part_cannot_end_its_job_and_one_that_keeps_failing_fails_it_until_a_retry() {
    let scene @ Scene { cluster, impostor, .. } = &Scene::new("split = 3");
    let [first, second, third] = [(); 3].map(|()| impostor.take());
    [second, third].iter().for_each(|part| scene.hand_over(part, &[]));
    impostor.finish(&first, some_tour(INSTANCE), Default::default());
    cluster.wait_for("SELECT reason FROM set_aside", "a result or a checkpoint of a mere part");
    (0..2).for_each(|_| impostor.fail(&impostor.take(), Blame::Job));
    cluster.wait_for(RESULT, "failed||");
    assert_has(&cluster.campaign("status", "c"), "it crashed");
    cluster.campaign("retry", "c");
    assert_eq!(cluster.sql(OPEN_PARTS), "1");
    scene.hand_over(&impostor.take(), &[]);
    cluster.wait_for("SELECT status FROM runs", "optimal");
}

#[test]
fn with_proof_no_part_s_word_is_taken() {
    let scene @ Scene { cluster, impostor, .. } = &Scene::new("split = 3\nproof = true");
    (0..3).for_each(|_| scene.hand_over(&impostor.take(), &[]));
    cluster.wait_for(RESULT, "done|feasible|");
    assert_eq!(cluster.sql("SELECT proven_optimal, lower_bound FROM best_known"), "f|");
    let claims = "SELECT value FROM bound_history WHERE kind = 'lower' UNION SELECT lower_bound FROM split_history";
    assert_eq!(cluster.sql(claims), "");
}

#[test]
fn a_job_that_began_without_proof_starts_again_in_place_of_a_split_that_could_prove_nothing() {
    let cluster = Cluster::new();
    let file = campaign("c", INSTANCE, "method = 'pbc'\nsplit = 2");
    cluster.submit(&file);
    let (_coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
    let job = impostor.take();
    impostor.improve(&job, some_tour(INSTANCE), 1e9);
    cluster.wait_for_a_tour();
    cluster.submit(&format!("proof = true\n{file}"));
    let best = (some_tour(INSTANCE), cluster.sql("SELECT cost FROM best_known").parse().unwrap());
    impostor.send(&block_on(impostor.handover(&job, best, &[1.0, 2.0], None)));
    let again = impostor.take();
    assert!(again.proof && !again.is_part());
}

#[test]
fn statistics_that_could_not_be_read_back_fail_the_attempt() {
    let Scene { cluster, impostor, .. } = &Scene::new("split = 2");
    let mut run = Measurements { lower_bound: Some(1.0), ..Measurements::default() };
    run.statistics.tree.get_or_insert_default().similarity.push(f64::NAN);
    let progress = Progress { tour: Some(some_tour(INSTANCE)), ..Progress::default() };
    let stage = Stage::Ended(Ending::HandedOver(Box::new(run), None));
    impostor.send(&impostor.event(&impostor.take(), progress, stage));
    cluster.wait_for("SELECT last_failure FROM runs", "its worker sent statistics with no value");
    assert_eq!(cluster.sql(OPEN_PARTS), "1 2 3");
}

#[test]
fn a_better_tour_goes_to_every_part() {
    let Scene { cluster, impostor, cost, .. } = &Scene::new("split = 2");
    let (finder, other) = (impostor.take(), impostor.take());
    let solved = cluster.ftsp(&["solve", INSTANCE, "--json"]).ok();
    let solved: serde_json::Value = solved.parse().unwrap();
    let best: Vec<usize> = serde_json::from_value(solved["tour"].clone()).unwrap();
    impostor.improve(&finder, best.clone(), 1e9);
    let (inbox, mut replies) = block_on(impostor.bus.inbox()).unwrap();
    let heartbeat = impostor.heartbeat(&[Held { ticket: other.ticket, shared_cost: Some(*cost) }]);
    let tour = wait_for("the tour", || {
        block_on(impostor.bus.beat(&heartbeat, inbox.clone())).unwrap();
        let mut replies = std::iter::from_fn(|| replies.next().now_or_never()?);
        replies.find_map(|reply| match codec::decode(&reply.payload).unwrap() {
            HeartbeatReply::Order(Order { action: Action::Share { tour, .. }, .. }) => tour,
            _ => None,
        })
    });
    assert_eq!(tour.0, best);
}

#[test]
fn a_job_whose_parts_no_live_worker_can_read_starts_afresh() {
    let Scene { cluster, .. } = &Scene::new("split = 2");
    let _worker = cluster.worker(1);
    cluster.wait_for("SELECT status, attempts, workers FROM runs", "optimal|2|1");
}
