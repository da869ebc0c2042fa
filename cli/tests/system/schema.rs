//! What the database itself guarantees, and what later versions must be able to read.

use ftsp_model::{Settings, Statistics};
use serde_json::{Value, json};

use crate::support::*;

/// Databases as releases left them, after migrations 0001, 0005 and 0008. The files must not change: they hold
/// every later migration to what users have on their disks.
const FIRST: &str = "cli/tests/fixtures/database-0.1.sql";
const SECOND: &str = "cli/tests/fixtures/database-0005.sql";
const THIRD: &str = "cli/tests/fixtures/database-0008.sql";
/// The third one's campaign `study`, exported in format 1.
const EXPORTED: &str = "cli/tests/fixtures/campaign-1.zip";

/// A campaign in each dump: two jobs are done, one has failed, and one is pending with a checkpoint.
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

/// Another, which is done: each method, preset and ablation, on a matrix and on named locations.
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

/// From the second dump on: certificates of both kinds, a user's program, and every shape of route.
const SHAPED: &str = "name = 'shaped'
instances = ['warehouse.csv', 'open.csv', 'cycle.csv', 'uniform60_1.tsp', 'missing.csv']
proof = true
solver = [
    { method = 'pbc' },
    { method = 'pbc', label = 'near', gap = 5 },
    { method = 'external', program = 'greedy', time_limit = 1 },
]
";

/// From the third dump on: an order in pieces, a floor, a grid, and a program with parameters. That dump
/// also has an imported campaign `theirs`, and a campaign `split` whose one job is in two parts.
const STUDY: &str = "name = 'study'
instances = ['timber.csv', 'one-way.csv']
proof = true
solver = [
    { method = 'pbc', grid.pbc.sweeps = [true, false] },
    { method = 'external', program = 'greedy', time_limit = 1, parameters.Mode = '007' },
]
";

const TIMBER: &str = "name,x,y,family,stock,pieces,price
Yard,0,0,depot,,,
Mill,3,4,boards,60,100,1.5
Shop,6,8,boards,90,100,1
";

/// A cluster with a dump's database, which no migration has touched yet, and its files.
fn restored(dump: &str) -> Cluster {
    let cluster = Cluster::new();
    let mut restore = cluster.command("psql");
    restore.args(["--no-psqlrc", "--set=ON_ERROR_STOP=1", &cluster.postgres.url]);
    restore.args(["-c", "DROP SCHEMA public CASCADE; CREATE SCHEMA public", "-f"]);
    restore.arg(repository(dump)).ok();
    write_dumped_campaigns(&cluster);
    cluster
}

fn write_dumped_campaigns(cluster: &Cluster) {
    cluster.write("shop.csv", SHOP);
    cluster.write("varied.toml", VARIED);
    cluster.ftsp(&["generate", "--random", "uniform", "--nodes", "400", "--out", "."]).ok();
    cluster.write("campaign.toml", DUMPED);

    cluster.write("study.toml", STUDY);
    cluster.write("timber.csv", TIMBER);
    cluster.write("walkways.csv", "from,to,length,one-way\nDock,A,1,yes\nA,B,2,yes\nB,Dock,4,no\n");
    cluster
        .write("one-way.csv", "floor: walkways.csv\nname,family\nDock,depot\nA,bolts\nB,paint\n");

    cluster.write("shaped.toml", SHAPED);
    let aisles = "distance: aisles\ncross-aisles: 0 50\n";
    cluster.write("warehouse.csv", format!("{aisles}{SHOP}A2,30,0,paint,\n"));
    cluster.write("open.csv", format!("end: anywhere\n{SHOP}"));
    cluster.write("cycle.csv", format!("depot: none\n{}", SHOP.replace("depot,", "tape,1")));
    cluster.write("missing.csv", ",A,B,C,D\nA,0,1,,4\nB,2,0,1,3\nC,,2,0,1\nD,1,3,2,0\n");
    cluster.ftsp(&["generate", "--random", "uniform", "--nodes", "60", "--out", "."]).ok();
}

#[test]
fn a_database_of_each_release_opens_and_its_campaign_goes_on() {
    [FIRST, SECOND, THIRD].map(restored).iter().for_each(goes_on);
}

fn goes_on(cluster: &Cluster) {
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
fn each_release_s_views_keep_their_columns_and_its_json_keeps_its_keys() {
    let columns =
        "SELECT table_name, ordinal_position, column_name, udt_name FROM information_schema.columns
                   WHERE table_name IN ('best_known', 'runs', 'bound_history', 'conflicts')";
    for (dump, count) in [(FIRST, 57), (SECOND, 61), (THIRD, 67)] {
        let cluster = restored(dump);
        let then = cluster.sql(columns);
        assert_eq!(then.lines().count(), count);
        assert_has(&cluster.campaign("submit", "varied.toml"), "0 new jobs, 12 in all");
        let now = cluster.sql(columns);
        then.lines().for_each(|column| assert!(now.lines().any(|kept| kept == column), "{column}"));

        let stored = cluster
            .sql("SELECT json_agg(json_build_array(settings, statistics - 'program')) FROM runs");
        let read: Vec<(Settings, Option<Statistics>)> = serde_json::from_str(&stored).unwrap();
        assert_eq!(cluster.sql(&format!("SELECT '{}'::jsonb @> '{stored}'", json!(read))), "t");
    }
}

#[test]
fn the_second_release_s_shapes_keep_their_hashes_and_its_certificates_verify() {
    let cluster = restored(SECOND);
    assert_has(&cluster.campaign("submit", "shaped.toml"), "0 new jobs, 15 in all");
    let verified = "SELECT count(*) FROM best_known WHERE proven_optimal AND verified";
    assert_eq!(cluster.sql(verified), "5");
    for file in ["warehouse.csv", "open.csv", "cycle.csv", "uniform60_1.tsp", "missing.csv"] {
        cluster.ftsp(&["best", file.split('.').next().unwrap(), "--out", "old.proof"]).ok();
        assert_has(&cluster.ftsp(&["verify", file, "old.proof"]).ok(), "optimal");
    }
    cluster.ftsp(&["report", "shaped", "--out", "out"]).ok();
    assert_has(&cluster.read("out/tables/comparison.csv"), "greedy cost");
}

#[test]
fn the_third_release_s_study_is_whole_in_its_database_and_its_export_and_its_split_job_ends() {
    let (cluster, other) = (restored(THIRD), Cluster::new());
    assert_has(&cluster.campaign("submit", "study.toml"), "0 new jobs, 6 in all");
    assert_has(
        &other.ftsp(&["campaign", "import"]).arg(repository(EXPORTED)).ok(),
        "study: 6 new runs",
    );
    let runs =
        "SELECT instance, solver, status, cost, tour, verified, settings, statistics, program, log
                FROM runs WHERE campaign = 'study' ORDER BY 1, 2";
    assert_eq!(other.sql(runs), cluster.sql(runs));
    assert_has(&cluster.sql(runs), "timber|pbc pbc.sweeps=true|optimal|125|");
    assert_eq!(
        cluster.sql("SELECT origin, status FROM runs WHERE campaign = 'theirs'"),
        "elsewhere|optimal"
    );
    cluster.ftsp(&["report", "study", "theirs", "--out", "out"]).ok();
    assert_has(&cluster.read("out/tables/origins.csv"), "python3 greedy.py");
    cluster.ftsp(&["best", "timber", "--out", "old.proof"]).ok();
    assert_has(&cluster.ftsp(&["verify", "timber.csv", "old.proof"]).ok(), "optimal");

    cluster.campaign("cancel", "old");
    let _roles = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT status FROM runs WHERE campaign = 'split'", "optimal");
}

#[test]
fn the_first_version_s_results_can_be_reported_and_exported() {
    let cluster = restored(FIRST);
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
    std::fs::copy(repository("examples/greedy.py"), cluster.path("greedy.py")).unwrap();
    cluster.ftsp(&["run", "shaped.toml", "--solver=greedy=python3 greedy.py"]).ok();
    cluster.ftsp(&["run", "study.toml", "--solver=greedy=python3 greedy.py"]).ok();
    add_an_import_and_a_split_job(&cluster);
    cluster.sql("UPDATE attempts SET worker = 'node-1', host = 'node', cpu_model = 'x86_64', git_commit = NULL");
    let export = concat!(env!("CARGO_TARGET_TMPDIR"), "/campaign.zip");
    cluster.ftsp(&["campaign", "export", "study", "--out", export]).ok();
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

fn add_an_import_and_a_split_job(cluster: &Cluster) {
    let other = Cluster::new();
    other.write("c.toml", campaign("theirs", "rand50_3", "method = 'pbc'\nproof = true"));
    other.ftsp(&["run", "c.toml"]).ok();
    other.ftsp(&["campaign", "export", "theirs", "--out"]).arg(cluster.path("theirs.zip")).ok();
    cluster.ftsp(&["campaign", "import", "theirs.zip", "--source", "elsewhere"]).ok();

    cluster.write(
        "split.toml",
        format!("priority = 1\n{}", campaign("split", "rand50_2", "method = 'pbc'\nsplit = 2")),
    );
    cluster.campaign("submit", "split.toml");
    cluster.campaign("pause", "old");
    let (mut coordinator, worker) = (cluster.coordinator(), Impostor::new(cluster, "node-1"));
    let (job, tour) = (worker.take(), some_tour("rand50_2"));
    worker.improve(&job, tour.clone(), 1e9);
    let best = "SELECT cost FROM best_known WHERE instance = 'rand50_2'";
    let cost = wait_for("the tour", || cluster.sql(best).parse().ok());
    worker.send(&block_on(worker.handover(&job, (tour, cost), &[1.0, 2.0], None)));
    cluster.wait_for("SELECT count(*) FROM parts", "2");
    coordinator.end(SIGTERM);
    cluster.campaign("resume", "old");
    cluster.sql("UPDATE parts SET data = 'old', data_key = encode(sha256('old'), 'hex')");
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
