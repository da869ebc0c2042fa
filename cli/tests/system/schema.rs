//! What the database itself guarantees, and what later versions must be able to read.

use ftsp_model::{Settings, Statistics};
use serde_json::{Value, json};

use crate::support::*;

/// A database as the first version left it. The file must not change: it holds every later migration
/// to what users have on their disks.
const DUMP: &str = "cli/tests/fixtures/database-0.1.sql";

/// A campaign in the dump: two jobs are done, one has failed, and one is pending with a checkpoint.
const DUMPED: &str = "name = 'old'
instances = ['uniform400_1.tsp']
[[solver]]
label = 'heuristic'
method = 'brkga-ql'
time_limit = 'nodes'
target = 1e12
seeds = [1, 2]
[[solver]]
label = 'starved'
method = 'pbc'
memory_limit = 1
[[solver]]
method = 'pbc'
time_limit = 3
";

/// The other, which is done: each method, preset and ablation, on a matrix and on named locations.
/// Neither comes from TSPLIB, which the dump must not copy.
const VARIED: &str = "name = 'varied'
instances = ['rand50_1', 'shop.csv']
solver = [
    { method = 'pbc' },
    { method = 'lns', stagnation = 1 },
    { method = 'brkga-ql', preset = 'thesis', iterations = 2 },
    { method = 'brkga-ql', label = 'a', ablation = 'no-local-search', iterations = 1 },
    { method = 'brkga-ql', label = 'b', ablation = 'first-decoder-only', iterations = 1 },
    { method = 'brkga-ql', label = 'c', ablation = 'fixed-parameters', iterations = 1 },
]
";

const SHOP: &str = "name,x,y,family,demand
Dock,0,0,depot,
A1,3,0,bolts,1
A2,30,0,bolts,
B1,3,4,paint,1
B2,0,40,paint,
";

/// A cluster with the dump's database, which no migration has touched yet, and its files.
fn restored() -> Cluster {
    let cluster = Cluster::new();
    let mut restore = cluster.command("psql");
    restore.args(["--no-psqlrc", "--set=ON_ERROR_STOP=1", &cluster.postgres.url]);
    restore.args(["-c", "DROP SCHEMA public CASCADE; CREATE SCHEMA public", "-f"]);
    restore.arg(repository(DUMP)).ok();
    write_dumped_campaigns(&cluster);
    cluster
}

fn write_dumped_campaigns(cluster: &Cluster) {
    cluster.write("shop.csv", SHOP);
    cluster.write("varied.toml", VARIED);
    cluster.ftsp(&["generate", "--random", "uniform", "--nodes", "400", "--out", "."]).ok();
    cluster.write("campaign.toml", DUMPED);
}

#[test]
fn a_database_of_the_first_version_opens_and_its_campaign_goes_on() {
    let cluster = restored();
    let runs = "SELECT campaign, instance, solver, seed, state, attempts, status
                FROM runs WHERE campaign = 'old' ORDER BY 3, 4";
    let expected = "old,uniform400_1,heuristic,1,done,1,feasible\nold,uniform400_1,heuristic,2,done,1,feasible\n\
                    old,uniform400_1,pbc,1,pending,1,\nold,uniform400_1,starved,1,failed,3,";
    assert_eq!(cluster.csv(runs), expected);
    let results = "SELECT cost, lower_bound, seconds, seconds_to_best, cpu_seconds, worker, version
                   FROM runs WHERE solver = 'heuristic' ORDER BY seed";
    let before = cluster.csv(results);
    let history =
        "SELECT campaign, instance, solver, seed, seconds, kind, value FROM bound_history";
    assert_has(&cluster.csv(history), "old,uniform400_1,heuristic,2,0,upper,");
    let best =
        "SELECT instance, cost, tour, lower_bound, gap_percent, proven_optimal, published_cost,
                    provenance, found_by, found_at FROM best_known WHERE nodes = 400";
    let best: Value = cluster.ftsp(&["sql", "--format", "json", best]).ok().parse().unwrap();
    cluster.write("best.json", best[0].to_string());
    let checked = cluster.ftsp(&["check", "uniform400_1.tsp", "best.json"]).ok();
    assert_has(&checked, &format!("cost {}\n", best[0]["cost"]));

    assert_has(&cluster.ftsp(&["run", "campaign.toml"]).exits(1).1, "0 new jobs");
    let interrupted = "SELECT state, resumed FROM runs WHERE (campaign, solver) = ('old', 'pbc')";
    assert_eq!(cluster.csv(interrupted), "done,false");
    assert_eq!(cluster.csv(results), before);
}

#[test]
fn the_first_version_s_views_keep_their_columns_and_its_json_keeps_its_keys() {
    let cluster = restored();
    let columns =
        "SELECT table_name, ordinal_position, column_name, udt_name FROM information_schema.columns
                   WHERE table_name IN ('best_known', 'runs', 'bound_history', 'conflicts')";
    let first = cluster.sql(columns);
    assert_eq!(first.lines().count(), 57);
    assert_has(&cluster.campaign("submit", "varied.toml"), "0 new jobs, 12 in all");
    let now = cluster.sql(columns);
    first.lines().for_each(|column| assert!(now.lines().any(|kept| kept == column), "{column}"));

    let stored = cluster.sql("SELECT json_agg(json_build_array(settings, statistics)) FROM runs");
    let read: Vec<(Settings, Option<Statistics>)> = serde_json::from_str(&stored).unwrap();
    assert_eq!(cluster.sql(&format!("SELECT '{}'::jsonb @> '{stored}'", json!(read))), "t");
}

#[test]
fn the_first_version_s_results_can_be_reported_and_exported() {
    let cluster = restored();
    cluster.ftsp(&["report", "old", "varied", "--out", "out"]).ok();
    assert_has(&cluster.read("out/tables/results-own-varied_pbc.csv"), "\nshop,12,12,");
    assert_has(&cluster.read("out/plots/q-learning-population-brkga-ql.svg"), "mean of 2 runs");
    assert_has(&cluster.read("out/plots/similarity-varied_pbc.svg"), "worst case");
    assert_has(&cluster.ftsp(&["best", "shop"]).ok(), "Dock > ");
    assert_has(&cluster.ftsp(&["best", "shop", "--json"]).ok(), r#""tour_names":["Dock","#);

    let best: Value = cluster.ftsp(&["best", "rand50_1", "--json"]).ok().parse().unwrap();
    let expected = json!({
        "instance": "rand50_1", "cost": 437.0, "lower_bound": 437.0, "gap_percent": 0.0,
        "proven_optimal": true, "published_cost": null, "provenance": "stand-in", "tour_names": null,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(best.get(key), Some(value), "{key}");
    }
    assert!(
        best["tour"].is_array() && best["found_by"].is_string() && best["found_at"].is_string()
    );
}

#[test]
#[ignore = "writes a dump of this version, to be kept as a fixture"]
fn write_the_dump() {
    let cluster = Cluster::new();
    write_dumped_campaigns(&cluster);
    // The others first, since the job that is to be interrupted must be the last to start.
    cluster.write("first.toml", DUMPED.rsplit_once("[[solver]]").unwrap().0);
    cluster.ftsp(&["run", "first.toml"]).exits(1);
    let mut run = cluster.start(&["run", "campaign.toml", "--checkpoint-interval", "1"]);
    cluster.wait_for("SELECT count(*) FROM checkpoints", "1");
    run.end(SIGTERM);
    let states = "SELECT string_agg(state, ' ' ORDER BY solver) FROM runs";
    assert_eq!(cluster.sql(states), "done done pending failed");
    cluster.ftsp(&["run", "varied.toml"]).ok();
    cluster.sql("UPDATE attempts SET worker = 'node-1', host = 'node', cpu_model = 'x86_64', git_commit = NULL");
    // A checkpoint is large, and of no use to any other build.
    cluster.sql("UPDATE checkpoints SET data = 'old', data_key = encode(sha256('old'), 'hex')");
    let dump = cluster.command("pg_dump").args(["--no-owner", &cluster.postgres.url]).ok();
    // Older versions of psql do not know the commands that fence a dump.
    let lines = dump.lines().filter(|line| !line.starts_with("--") && !line.contains("restrict "));
    let statements = Vec::from_iter(lines.filter(|line| !line.is_empty()));
    std::fs::write(
        concat!(env!("CARGO_TARGET_TMPDIR"), "/database.sql"),
        statements.join("\n") + "\n",
    )
    .unwrap();
}

#[test]
fn the_database_refuses_a_job_in_an_impossible_state() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    cluster.ftsp(&["run", "campaign.toml"]).ok();
    cluster.submit(&campaign("c", "rand50_1", &seeded(INSTANT, 2)));
    for (change, cause) in [
        ("UPDATE jobs SET state = 'pending' WHERE seed = 1", "a done job cannot become pending"),
        ("UPDATE jobs SET state = 'done' WHERE seed = 2", "a pending job cannot become done"),
        ("UPDATE jobs SET state = 'running' WHERE seed = 2", "jobs_running_ticket_fkey"),
        ("DELETE FROM results", "jobs_done_ticket_fkey"),
        ("INSERT INTO results TABLE results", "results_pkey"),
        ("UPDATE results SET cost = 'NaN'", "amount_check"),
    ] {
        assert_has(&cluster.try_sql(change).unwrap_err(), cause);
    }
}

#[test]
fn a_database_of_a_later_version_is_refused() {
    let cluster = Cluster::new();
    cluster.sql("INSERT INTO _sqlx_migrations VALUES (99999, 'later', now(), true, '', 0)");
    assert_has(&cluster.ftsp(&["best"]).exits(1).1, "upgrade ftsp");
}
