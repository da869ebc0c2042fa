//! A coordinator and separate workers, with nothing going wrong.

use std::time::Instant;

use ftsp_suite::catalogue::Published;
use futures::StreamExt;

use crate::support::*;

#[test]
fn two_workers_prove_the_published_optima_of_the_64_smallest_instances() {
    let cluster = Cluster::new();
    let _roles = [cluster.coordinator(), cluster.worker(1), cluster.worker(1)];
    cluster.wait_for("SELECT count(*) FROM workers", "2");
    cluster.submit(
        "name = 'proofs'
         instances = ['burma14_*', 'bayg29_*', 'att48_*', 'bier127_*',
                      'br17_*', 'ftv??_*', 'p43_*', 'ry48p_*', 'ft??_*']
         [[solver]]
         method = 'pbc'
         time_limit = 3600",
    );
    // One wait for each, so that the deadline is that of a job.
    for done in 1..=64 {
        cluster.wait_for(&format!("SELECT count(*) >= {done} FROM runs WHERE state = 'done'"), "t");
    }
    let proved = format!(
        "SELECT benchmark_set, count(*) FROM best_known
         WHERE proven_optimal AND abs(cost - published_cost) <= {} GROUP BY 1 ORDER BY 1",
        Published::TOLERANCE
    );
    assert_eq!(cluster.sql(&proved), "asymmetric|52\nclassic|12");
    assert_eq!(cluster.sql("SELECT count(DISTINCT worker), max(attempts) FROM runs"), "2|1");
    assert_eq!(cluster.campaign("wait", "proofs").matches("optimal").count(), 64);
    let histories_end_at_the_results = "SELECT count(*) FROM runs WHERE (cost, lower_bound) = (
        SELECT min(value) FILTER (WHERE kind = 'upper'), max(value) FILTER (WHERE kind = 'lower')
        FROM bound_history WHERE instance = runs.instance)";
    assert_eq!(cluster.sql(histories_end_at_the_results), "64");
}

#[test]
fn a_result_records_where_and_how_it_was_made() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", "method = 'brkga-ql'\nstagnation = 2\nseeds = [9]"));
    cluster.ftsp(&["run", "campaign.toml"]).ok();
    let facts =
        "SELECT version, settings ->> 'seed', settings ->> 'stagnation', threads, shared, resumed,
                     worker LIKE host || '-%' AND cpu_model <> '',
                     seconds >= seconds_to_best AND cpu_seconds > 0 AND peak_memory_bytes > 1e6,
                     (statistics #> '{heuristic, iterations}')::integer >= 2 FROM runs";
    assert_eq!(cluster.sql(facts), format!("{}|9|2|1|f|f|t|t|t", env!("CARGO_PKG_VERSION")));
    let is_checkout = repository(".git").exists();
    assert_eq!(cluster.sql("SELECT git_commit FROM runs").len(), if is_checkout { 12 } else { 0 });
    assert_eq!(cluster.sql("SELECT found_by FROM best_known"), "c/brkga-ql/9");
}

#[test]
fn bounds_are_sent_once_a_second_at_most_and_the_last_is_never_dropped() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "ftv70_1", "method = 'pbc'\ntime_limit = 3600"));
    let (client, _coordinator) = (block_on(cluster.nats.client()).unwrap(), cluster.coordinator());
    let mut reports = block_on(client.subscribe("ftsp.reports")).unwrap();
    block_on(client.request("nobody", "".into()))
        .expect_err("a round trip, after the subscription");
    let (began, _worker) = (Instant::now(), cluster.start(&["worker"]));
    cluster.campaign("wait", "c");
    block_on(reports.drain()).unwrap();
    let (claim_and_result, sent) = (2, block_on(reports.count()) as u64);
    assert!(
        (claim_and_result..=claim_and_result + began.elapsed().as_secs()).contains(&sent),
        "{sent}"
    );
    let last =
        "SELECT DISTINCT ON (kind) kind, value FROM bound_history ORDER BY kind, seconds DESC";
    assert_eq!(cluster.sql(last), "lower|849\nupper|849");
}

#[test]
fn workers_take_only_what_fits_and_status_names_the_rest() {
    let cluster = Cluster::new();
    let solver =
        |threads| format!("label = 'on-{threads}'\nthreads = {threads}\n{}", seeded(INSTANT, 3));
    let solvers = [1, 2, 64].map(solver).join("\n[[solver]]\n");
    cluster.submit(&campaign("c", "rand50_1", &solvers));
    let (_coordinator, narrow) = (cluster.coordinator(), cluster.worker(1));
    let done = "SELECT solver, count(*) FROM runs WHERE attempts > 0 AND state = 'done' GROUP BY 1 ORDER BY 1";
    cluster.wait_for(done, "on-1|3");
    cluster.wait_for("SELECT count(*) FROM workers", "1");
    let status = cluster.campaign("status", "c");
    assert_has(&status, "6 too wide for any live worker");
    assert_has(status.split("no live worker can fit").nth(1).unwrap(), "on-64");
    assert_has(status.split("Workers").nth(1).unwrap(), &format!("-{}-", narrow.id()));

    let _wide = cluster.worker(2);
    cluster.wait_for(done, "on-1|3\non-2|3");
    assert_has(&cluster.ftsp(&["worker", "--threads", "60000"]).refused(), "falsify the timings");

    // A solver that has not run may still be changed.
    cluster.submit(&campaign("c", "rand50_1", &solvers.replace("threads = 64", "threads = 1")));
    assert_eq!(cluster.campaign("wait", "c").matches("3/3").count(), 3);
}

#[test]
fn jobs_run_by_priority_and_then_longest_first() {
    let cluster = Cluster::new();
    let solver = format!("{INSTANT}\ntime_limit = 'nodes'");
    cluster.submit(&campaign("plain", "rand*0_1", &solver));
    cluster.submit(&format!("priority = 5\n{}", campaign("urgent", "rand1?0_1", &solver)));
    let _roles = [cluster.coordinator(), cluster.worker(1)];
    cluster.campaign("wait", "plain");
    // Results arrive in order, whereas a heartbeat can tell of a start before an earlier claim is read.
    let order = "SELECT string_agg(left(campaign, 1) || substr(instance, 5), ' ' ORDER BY ended_at) FROM runs";
    assert_eq!(cluster.sql(order), "u150_1 u100_1 p300_1 p250_1 p200_1 p150_1 p100_1 p50_1");
}

#[test]
fn a_claim_that_is_slow_to_store_keeps_the_time_at_which_it_came() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_*", INSTANT));
    let (mut coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
    impostor.queue();
    coordinator.end(SIGTERM);
    let [first, second] = [(); 2].map(|()| impostor.take().ticket.0);
    cluster.sql(
        "CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS $$
             BEGIN PERFORM pg_sleep(1); RETURN NEW; END $$",
    );
    cluster.sql(&format!(
        "CREATE TRIGGER t BEFORE UPDATE ON jobs FOR EACH ROW WHEN (OLD.ticket = {first})
         EXECUTE FUNCTION linger()"
    ));
    let _coordinator = cluster.coordinator();
    cluster.wait_for("SELECT count(*) FROM attempts", "2");
    let start = |ticket| format!("(SELECT started_at FROM attempts WHERE ticket = {ticket})");
    assert_eq!(cluster.sql(&format!("SELECT {} <= {}", start(first), start(second))), "t");
}

#[test]
fn pause_and_cancel_reach_a_running_job_and_keep_its_tour() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", ENDLESS));
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for_a_tour();
    cluster.campaign("pause", "c");
    cluster.wait_for("SELECT state, attempts FROM runs", "pending|1");

    // While it is paused, the worker's one core goes to a later campaign.
    cluster.submit(&campaign("later", "rand50_2", INSTANT));
    cluster.campaign("wait", "later");
    let run = "SELECT state, attempts FROM runs WHERE campaign = 'c'";
    assert_eq!(cluster.sql(run), "pending|1");

    cluster.campaign("resume", "c");
    cluster.wait_for(run, "running|2");
    let job = worker.job();
    cluster.campaign("cancel", "c");
    wait_until("the solver to be stopped", || !is_alive(job));
    assert_has(&cluster.ftsp(&["campaign", "wait", "c"]).exits(1).1, "1 cancelled");
    assert_eq!(cluster.sql("SELECT count(tour) FROM best_known"), "2");

    cluster.campaign("retry", "c");
    cluster.wait_for(run, "running|3");
}

#[test]
fn runs_that_share_bounds_start_from_the_best_tour_and_end_at_a_proof() {
    let cluster = Cluster::new();
    let _roles = [cluster.coordinator(), cluster.worker(2)];
    // It cannot find the optimum by itself.
    let weak = format!("{ENDLESS}\npreset = 'thesis'\nablation = 'no-local-search'");
    let sharing = |name| format!("share_bounds = true\n{}", campaign(name, "ftv70_1", &weak));
    cluster.submit(&sharing("early"));
    cluster.wait_for_a_tour();
    cluster.submit(&campaign("proof", "ftv70_1", "method = 'pbc'\ntime_limit = 3600"));
    assert_has(&cluster.campaign("wait", "early"), "brkga-ql (shared)");

    cluster.submit(&sharing("late"));
    cluster.submit(&campaign("independent", "ftv70_1", INSTANT));
    cluster.wait_for(
        "SELECT campaign, shared, status, cost = 849 FROM runs ORDER BY 1",
        "early|t|feasible|t\nindependent|f|feasible|f\nlate|t|feasible|t\nproof|f|optimal|t",
    );
}
