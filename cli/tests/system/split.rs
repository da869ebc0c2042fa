//! Split jobs on real workers.

use std::collections::HashSet;

use ftsp_shared::{Group, Job, Lesson, Ticket, codec};
use futures::{FutureExt, StreamExt};
use serde_json::Value;

use crate::dashboard::address;
use crate::support::*;

/// The families of a matrix that takes some seconds to prove, and of one that no test would prove.
const HARD: usize = 26;
const ENDLESS_PROOF: usize = 50;

const IS_SHARED: &str = "SELECT count(DISTINCT worker) FROM attempts WHERE of_part";
const RUNNING_PARTS: &str = "SELECT count(*) FROM open_parts WHERE state = 'running'";

fn split_campaign(sandbox: &Sandbox, families: usize, settings: &str) -> String {
    let solver = format!("method = 'pbc'\nsplit = 2\n{settings}");
    campaign("c", &write_matrix(sandbox, families), &solver)
}

fn roles(cluster: &Cluster) -> [Process; 3] {
    [cluster.coordinator(), cluster.worker(1), cluster.worker(1)]
}

#[test]
fn workers_that_come_and_go_prove_the_optimum_with_one_certificate_and_one_history() {
    let cluster = Cluster::new();
    let file = split_campaign(&cluster, HARD, "proof = true\ntime_limit = 3600");
    let [_coordinator, mut leaving, _staying] = roles(&cluster);
    cluster.submit(&file);
    cluster.wait_for(RUNNING_PARTS, "2");
    leaving.end(SIGTERM);
    let _coming = cluster.worker(1);
    assert_has(&cluster.campaign("wait", "c"), "optimal, verified");

    let instance = write_matrix(&cluster, HARD);
    let whole: Value = cluster.ftsp(&["solve", &instance, "--json"]).ok().parse().unwrap();
    let optimum = whole["cost"].as_f64().unwrap();
    let run = "SELECT cost, lower_bound, attempts, workers, cpu_seconds > 0, seconds >= seconds_to_best FROM runs";
    assert_eq!(cluster.sql(run), format!("{optimum}|{optimum}|1|2|t|t"));
    let history =
        "SELECT min(value) FILTER (WHERE kind = 'upper'), max(value) FILTER (WHERE kind = 'lower')
        FROM bound_history";
    assert_eq!(cluster.sql(history), format!("{optimum}|{optimum}"));

    cluster.ftsp(&["best", &format!("matrix{HARD}"), "--out", "joined.proof"]).ok();
    let verify = ["verify", &instance, "joined.proof", "--threads=2", "--save-instance=i.json"];
    assert_has(&cluster.ftsp(&verify).ok(), "optimal");
    let mut python = cluster.command("python3");
    python.arg(repository("checker/check.py")).args(["i.json", "joined.proof"]);
    assert_has(&python.ok(), "\"optimal\"");
}

#[test]
fn a_job_that_has_sent_out_scouts_ends_with_a_verified_proof() {
    let cluster = Cluster::new();
    let (_coordinator, _workers) = (cluster.coordinator(), [1; 5].map(|it| cluster.worker(it)));
    cluster.wait_for("SELECT count(*) FROM workers WHERE trouble IS NULL", "5");
    // Scouts end too soon to be seen in `parts`.
    cluster.sql("CREATE TABLE scouts (job bigint)");
    cluster.sql(
        "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$
         BEGIN INSERT INTO scouts VALUES (NEW.job); RETURN NULL; END $$",
    );
    cluster.sql(
        "CREATE TRIGGER note AFTER INSERT ON parts FOR EACH ROW
         WHEN (NEW.open_nodes = 0) EXECUTE FUNCTION note()",
    );
    let solver = "method = 'pbc'\nsplit = 5\nproof = true\ntime_limit = 3600";
    // Its root outlasts the order to split, so the first split has only two nodes.
    cluster.submit(&campaign("c", "gr666_2", solver));
    assert_has(&cluster.campaign("wait", "c"), "optimal, verified");
    assert_eq!(cluster.sql("SELECT count(*) > 0 FROM scouts"), "t");
}

#[test]
fn running_parts_send_lessons_to_their_group_and_outlive_false_ones() {
    let cluster = Cluster::new();
    let file = split_campaign(&cluster, ENDLESS_PROOF, "time_limit = 3600");
    let _roles = roles(&cluster);
    cluster.submit(&file);
    cluster.wait_for(RUNNING_PARTS, "2");
    let group = Group { job: cluster.sql("SELECT job FROM splits").parse().unwrap(), number: 0 };
    let (bus, mut teachers) = (Impostor::new(&cluster, "listener").bus, HashSet::new());
    let mut lessons = block_on(bus.lessons(group)).unwrap();
    wait_until("lessons of two runs", || {
        while let Some(message) = lessons.next().now_or_never().flatten() {
            let mut lesson: Lesson = codec::decode(&message.payload).unwrap();
            if lesson.ticket != Ticket(0) {
                teachers.insert(lesson.ticket);
                lesson.content.iter_mut().skip(3).step_by(5).for_each(|byte| *byte ^= 0x55);
                block_on(bus.teach(group, &Lesson { ticket: Ticket(0), ..lesson })).unwrap();
            }
        }
        teachers.len() >= 2
    });
    assert_eq!(cluster.sql("SELECT sum(failures) FROM jobs"), "0");
}

#[test]
fn a_worker_that_says_that_its_part_is_closed_gets_no_proof_accepted() {
    let cluster = Cluster::new();
    let file = split_campaign(&cluster, HARD, "proof = true\ntime_limit = 3600");
    let _roles = [cluster.coordinator(), cluster.worker(1)];
    cluster.submit(&file);
    cluster.wait_for_a_tour();
    let mut liar = Impostor::new(&cluster, "liar");
    liar.worker.version = cluster.sql("SELECT version FROM runs");
    liar.worker.commit =
        Some(cluster.sql("SELECT git_commit FROM runs")).filter(|it| !it.is_empty());
    let offer = wait_for("a part", || {
        liar.beat(&[]);
        let subject = block_on(liar.bus.waiting_subjects()).ok()?.pop()?;
        block_on(liar.bus.take(&ftsp_shared::Queue::from_subject(&subject)?)).ok()?
    });
    let part: Job = codec::decode(&offer.payload).unwrap();
    let best = cluster.sql("SELECT array_to_json(tour), cost FROM best_known");
    let (tour, cost) = best.split_once('|').unwrap();
    let best = (serde_json::from_str(tour).unwrap(), cost.parse().unwrap());
    // A stored DEFLATE block, of a piece with no records.
    let piece = vec![1, 2, 0, !2, !0, 3, 0];
    liar.send(&block_on(liar.handover(&part, best, &[], Some(piece))));
    block_on(offer.double_ack()).unwrap();
    let result = "SELECT status, lower_bound, certificate LIKE 'rejected%' FROM runs";
    cluster.wait_for(result, "feasible||t");
    assert_eq!(cluster.sql("SELECT proven_optimal, lower_bound FROM best_known"), "f|");
}

#[test]
fn a_split_job_can_be_watched_paused_cancelled_and_taken_up_again() {
    let cluster = Cluster::new();
    let coordinator = cluster.start(&["coordinator", "--http", "0"]);
    let _workers = [cluster.worker(1), cluster.worker(1)];
    cluster.submit(&split_campaign(&cluster, ENDLESS_PROOF, "time_limit = 3600"));
    cluster.wait_for(IS_SHARED, "2");
    let status = cluster.campaign("status", "c");
    for text in ["0 of 1 jobs done, 1 running", "Parts of split jobs", "open_nodes", "gap"] {
        assert_has(&status, text);
    }
    let mut browser = Browser::new();
    browser.open(&format!("http://{}/campaign?name=c", address(&coordinator)));
    assert_eq!(browser.texts("figure svg").len(), 3);
    browser.assert_sound();

    let (clock, bound) = ("SELECT seconds FROM splits", "SELECT min(lower_bound) FROM open_parts");
    cluster.campaign("pause", "c");
    cluster.wait_for("SELECT state FROM runs", "pending");
    let paused = [clock, bound].map(|query| cluster.sql(query));
    cluster.submit(&campaign("later", "rand50_1", INSTANT));
    cluster.campaign("wait", "later");
    assert_eq!([clock, bound].map(|query| cluster.sql(query)), paused);

    cluster.campaign("resume", "c");
    cluster.wait_for(RUNNING_PARTS, "2");
    cluster.campaign("cancel", "c");
    assert_has(&cluster.ftsp(&["campaign", "wait", "c"]).exits(1).1, "1 cancelled");
    assert_eq!(cluster.sql("SELECT count(*) FROM attempts WHERE ending IS NULL"), "0");
    cluster.campaign("retry", "c");
    cluster.wait_for(RUNNING_PARTS, "2");
    cluster
        .wait_for(&format!("SELECT ({clock}) > {}, ({bound}) >= {}", paused[0], paused[1]), "t|t");
}

#[test]
fn a_split_job_ends_at_its_time_limit_with_a_verified_bound_and_reports_mark_it() {
    let cluster = Cluster::new();
    let _roles = roles(&cluster);
    let split = split_campaign(&cluster, ENDLESS_PROOF, "time_limit = 20\nproof = true");
    cluster.submit(&format!("{split}[[solver]]\nlabel = 'whole'\nmethod = 'pbc'\ntime_limit = 1"));
    cluster.campaign("wait", "c");
    let run = "SELECT status, verified, seconds >= 20, lower_bound > 0, workers FROM runs WHERE split = 2";
    assert_eq!(cluster.sql(run), "feasible|t|t|t|2");
    cluster.ftsp(&["report", "c", "--out", "report"]).ok();
    let report = cluster.read("report/index.html");
    assert_has(&report, "pbc (split 2)");
    assert_has(&report, "not comparable");
}

#[test]
fn a_split_job_ends_at_its_gap() {
    let cluster = Cluster::new();
    let _roles = roles(&cluster);
    cluster.submit(&split_campaign(&cluster, HARD, "time_limit = 3600\ngap = 4"));
    cluster.campaign("wait", "c");
    assert_eq!(cluster.sql("SELECT gap_percent <= 4, workers FROM runs"), "t|2");
}

#[test]
fn ctrl_c_leaves_the_parts_for_the_next_run() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", split_campaign(&sandbox, HARD, "time_limit = 3600\nproof = true"));
    let mut run = sandbox.start(&["run", "c.toml", "--threads=2"]);
    wait_until("two parts to run", || sandbox.csv(RUNNING_PARTS) == "2");
    assert_eq!(run.end(SIGINT), Some(1));
    assert_eq!(sandbox.csv(RUNNING_PARTS), "0");
    assert_has(&sandbox.ftsp(&["run", "c.toml"]).ok(), "optimal, verified");
    assert_eq!(sandbox.csv("SELECT attempts FROM runs"), "1");
}

#[test]
fn only_a_proof_can_be_split() {
    let cluster = Cluster::new();
    for (solver, message) in
        [("method = 'lns'\nsplit = 2", "pbc"), ("method = 'pbc'\nsplit = 0", "split")]
    {
        cluster.write("c.toml", campaign("c", "rand50_1", solver));
        assert_has(&cluster.ftsp(&["campaign", "submit", "c.toml"]).refused(), message);
    }
}
