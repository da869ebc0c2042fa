//! The coordinator, Postgres and NATS going down.

use ftsp_shared::Held;

use crate::support::*;

const RUNS: &str = "SELECT state, attempts, count(*) FROM runs GROUP BY 1, 2";

/// Submits jobs and has them offered, with no worker yet.
fn offered(cluster: &Cluster, jobs: usize) -> Process {
    cluster.submit(&campaign("c", "rand50_1", &seeded(INSTANT, jobs)));
    let coordinator = cluster.coordinator();
    wait_until("every offer", || messages(cluster, "FTSP_JOBS") == Some(jobs as u64));
    coordinator
}

fn messages(cluster: &Cluster, stream: &str) -> Option<u64> {
    Some(cluster.nats.stream(stream)?.state.messages)
}

/// Sends a worker's heartbeats until a query gives these rows.
fn beat_until(cluster: &Cluster, worker: &Impostor, held: &[Held], query: &str, rows: &str) {
    wait_until(query, || {
        worker.beat(held);
        cluster.sql(query) == rows
    });
}

#[test]
fn workers_carry_on_while_the_coordinator_is_down() {
    let cluster = Cluster::new();
    offered(&cluster, 20).end(SIGKILL);
    let _worker = cluster.worker(1);
    wait_until("the queue to be emptied", || messages(&cluster, "FTSP_JOBS") == Some(0));
    assert_has(&cluster.campaign("status", "c"), "0 of 20 jobs done, no coordinator is running");
    let _coordinator = cluster.coordinator();
    cluster.wait_for(RUNS, "done|1|20");
    wait_until("every report to be acknowledged", || messages(&cluster, "FTSP_REPORTS") == Some(0));
}

#[test]
fn a_coordinator_finds_out_that_postgres_has_dropped_it_without_a_word() {
    let cluster = Cluster::new();
    let port = cluster.sql("SHOW port");
    let relay = Relay::to(port.parse().unwrap());
    let url = cluster.postgres.url.replace(&format!(":{port}/"), &format!(":{}/", relay.port));
    let mut command = cluster.ftsp(&["coordinator"]);
    let coordinator = Process::start(command.env("DATABASE_URL", url), &cluster.path(""));
    coordinator.wait_for_log("in charge");
    relay.lose_connections();
    coordinator.wait_for_log("trying again");
    assert_has(&coordinator.log(), "Postgres has dropped the coordinator's connection");
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    let _worker = cluster.worker(1);
    cluster.wait_for(RUNS, "done|1|1");
}

#[test]
fn workers_carry_on_while_postgres_is_down() {
    let cluster = Cluster::new();
    let coordinator = offered(&cluster, 20);
    cluster.postgres.end(SIGKILL);
    coordinator.wait_for_log("trying again");
    let _worker = cluster.worker(1);
    wait_until("the queue to be emptied", || messages(&cluster, "FTSP_JOBS") == Some(0));
    cluster.postgres.restart();
    cluster.wait_for(RUNS, "done|1|20");
}

#[test]
fn a_wiped_nats_is_rebuilt_and_a_worker_that_started_first_waits_for_it() {
    let mut cluster = Cluster::new();
    let _coordinator = offered(&cluster, 20);
    cluster.nats.kill();
    cluster.nats.wipe();
    let worker = cluster.worker(1);
    worker.wait_for_log("waiting for it");
    cluster.nats.restart();
    cluster.wait_for(RUNS, "done|1|20");
}

#[test]
fn a_queue_that_holds_offers_and_delivers_none_is_rebuilt() {
    let cluster = Cluster::new();
    let coordinator = offered(&cluster, 5);
    let meddler = Impostor::new(&cluster, "meddler");
    block_on(meddler.bus.close_queue(&meddler.queue())).unwrap();
    let _worker = cluster.worker(1);
    cluster.wait_for(RUNS, "done|1|5");
    assert_has(&coordinator.log(), "idle workers get no jobs");
}

#[test]
fn a_worker_that_never_takes_a_job_does_not_keep_a_dead_one_s_lease_alive() {
    let cluster = Cluster::new();
    let mut first = offered(&cluster, 2);
    Impostor::new(&cluster, "dead").take();
    let idle = Impostor::new(&cluster, "idle");
    beat_until(&cluster, &idle, &[], "SELECT count(*) FROM workers, attempts", "1");
    first.end(SIGKILL);
    let _second = cluster.coordinator();
    beat_until(&cluster, &idle, &[], "SELECT ending FROM attempts", "lost");
}

#[test]
fn a_worker_for_one_campaign_is_not_idle_beside_the_jobs_of_another() {
    let cluster = Cluster::new();
    let (coordinator, mut holder) = (offered(&cluster, 1), Impostor::new(&cluster, "holder"));
    holder.worker.campaign = Some(holder.queue().campaign);
    let held = [Held { ticket: holder.take().ticket, shared_cost: None }];
    let _run = cluster.start(&["run", "campaign.toml", "--threads", "1"]);
    beat_until(&cluster, &holder, &held, "SELECT count(*) FROM workers", "2");
    cluster.write("other.toml", campaign("other", "rand50_2", INSTANT));
    cluster.campaign("submit", "other.toml");
    assert_has(&cluster.campaign("status", "other"), "no worker is running");

    // This is longer than a lease and two checks for a stall.
    let watched = "SELECT heard_at > started_at + '30 s' FROM attempts";
    beat_until(&cluster, &holder, &held, watched, "t");
    assert!(!coordinator.log().contains("idle workers"));
}

#[test]
fn a_result_waits_in_its_worker_until_nats_is_back() {
    let mut cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", "method = 'brkga-ql'\ntime_limit = 4"));
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    let job = worker.job();
    cluster.nats.kill();
    wait_until("the solver to finish", || !is_alive(job));
    cluster.nats.restart();
    cluster.wait_for(RUNS, "done|1|1");
}

#[test]
fn a_live_job_is_never_started_twice_whatever_else_fails() {
    let mut cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", ENDLESS));
    let mut coordinator = cluster.coordinator();
    wait_until("the offer", || messages(&cluster, "FTSP_JOBS") == Some(1));
    // The claim is lost along with NATS, before any coordinator has seen it.
    coordinator.end(SIGKILL);
    let busy = cluster.worker(1);
    let job = busy.job();
    let idle = cluster.worker(1);
    cluster.nats.kill();
    cluster.nats.wipe();
    cluster.nats.restart();
    let _coordinator = cluster.coordinator();
    cluster.wait_for(RUNS, "running|1|1");

    // Longer than a lease passes with no heartbeat stored, and then as long again with them.
    cluster.nats.process.signal(SIGSTOP);
    cluster.wait_for("SELECT heard_at < now() - interval '16 s' FROM attempts", "t");
    cluster.nats.process.signal(SIGCONT);
    let back = cluster.sql("SELECT now()");
    cluster.wait_for(
        &format!("SELECT max(heard_at) > '{back}'::timestamptz + '17 s' FROM attempts"),
        "t",
    );
    assert_eq!(cluster.sql(RUNS), "running|1|1");
    assert!(is_alive(job) && !idle.log().contains("stopped a run"));
    assert_eq!(children(idle.id()), [0; 0]);
}

#[test]
fn a_coordinator_that_stalls_while_reports_arrive_misses_none() {
    let cluster = Cluster::new();
    let coordinator = offered(&cluster, 200);
    let _worker = cluster.worker(1);
    cluster.wait_for("SELECT count(*) > 0 FROM results", "t");
    // Longer than the NATS client waits for a batch, and shorter than Postgres waits for anyone.
    coordinator.signal(SIGSTOP);
    cluster.wait_for("SELECT max(heard_at) < now() - interval '7 s' FROM attempts", "t");
    coordinator.signal(SIGCONT);
    cluster.wait_for(RUNS, "done|1|200");
}

#[test]
fn a_backlog_of_checkpoints_that_no_session_gets_through_at_once_still_shrinks() {
    let cluster = Cluster::new();
    offered(&cluster, 1).end(SIGKILL);
    let worker = Impostor::new(&cluster, "worker");
    let job = worker.take();
    (1..=3).for_each(|seconds| worker.checkpoint(&job, seconds.into(), 0.0));
    cluster.sql(
        "CREATE FUNCTION tire() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
             IF current_setting('test.tired', true) = 'yes' THEN RAISE query_canceled; END IF;
             PERFORM set_config('test.tired', 'yes', false);
             RETURN NEW;
         END $$",
    );
    cluster.sql(
        "CREATE TRIGGER tire BEFORE INSERT ON checkpoints FOR EACH ROW EXECUTE FUNCTION tire()",
    );
    let _coordinator = cluster.coordinator();
    cluster.wait_for("SELECT seconds FROM checkpoints", "3");
}

#[test]
fn a_second_coordinator_stands_by_and_takes_over_from_one_that_stalls() {
    let cluster = Cluster::new();
    let (first, second, _worker) =
        (cluster.coordinator(), cluster.coordinator(), cluster.worker(1));
    assert_has(&second.log(), "standing by");
    let run_up_to = |jobs| {
        cluster.submit(&campaign("c", "rand50_1", &seeded(INSTANT, jobs)));
        cluster.wait_for(RUNS, &format!("done|1|{jobs}"));
    };
    run_up_to(10);
    first.signal(SIGSTOP);
    run_up_to(20);
    first.signal(SIGCONT);
    first.wait_for_log("standing by");
    run_up_to(30);
}

#[test]
fn a_coordinator_that_stands_by_gives_up_a_connection_that_never_answers() {
    let cluster = Cluster::new();
    let (mut first, second) = (cluster.coordinator(), cluster.coordinator());
    let standby = "SELECT pid FROM pg_stat_activity
        WHERE query LIKE 'SELECT pg_try_advisory_lock%' ORDER BY backend_start DESC LIMIT 1";
    let session = cluster.sql(standby).parse().unwrap();
    signal(session, SIGSTOP);
    let _thaw = scopeguard::guard(session, |session| signal(session, SIGCONT));
    first.end(SIGKILL);
    second.wait_for_log("the coordinator is in charge");
    assert_has(&second.log(), "a server has stopped answering");
}

#[test]
fn a_command_that_stalls_in_the_middle_of_a_change_does_not_stall_the_cluster() {
    let cluster = Cluster::new();
    let _coordinator = offered(&cluster, 1);
    cluster.write("more.toml", campaign("more", "rand50_1", INSTANT));
    let waiting = |event| format!("FROM pg_stat_activity WHERE wait_event = '{event}'");
    let mut stalled = std::thread::scope(|scope| {
        let obstacle = "DO $$ BEGIN LOCK solvers IN SHARE MODE; PERFORM pg_sleep(180); END $$";
        scope.spawn(|| cluster.try_sql(obstacle).unwrap_err());
        cluster.wait_for(&format!("SELECT count(*) {}", waiting("PgSleep")), "1");
        let submit = cluster.start(&["campaign", "submit", "more.toml"]);
        cluster.wait_for(&format!("SELECT count(*) {}", waiting("relation")), "1");
        submit.signal(SIGSTOP);
        cluster.sql(&format!("SELECT pg_cancel_backend(pid) {}", waiting("PgSleep")));
        submit
    });
    let _worker = cluster.worker(1);
    cluster.wait_for(RUNS, "done|1|1");
    assert_eq!(stalled.end(SIGCONT), Some(1));
}
