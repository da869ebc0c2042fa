//! `campaign export`, `import` and `delete`.

use std::io::{Read, Write};

use serde_json::{Value, json};

use crate::support::*;

const SHOP: &str =
    "name,x,y,family\nDock,0,0,depot\nA1,3,0,bolts\nA2,30,0,bolts\nB1,3,4,paint\nB2,0,40,paint\n";
const STUDY: &str = "name = 'c'\ninstances = ['shop.csv', 'br17_1']
solver = [
    { method = 'pbc', label = 'certified', proof = true },
    { method = 'pbc' },
    { method = 'lns', iterations = 2, seeds = [1, 2] },
    { method = 'pbc', label = 'failing', memory_limit = 1 },
]";
const RESULTS: &str = "SELECT instance, solver, seed, state, cost, tour, lower_bound, seconds, cpu_seconds, statistics,
    settings, host, version, ended_at, certificate FROM runs ORDER BY 1, 2, 3";
const HISTORY: &str =
    "SELECT instance, solver, seed, seconds, kind, value FROM bound_history ORDER BY 1, 2, 3, 5, 6";

fn run(cluster: &Cluster, campaign: &str, code: i32) {
    cluster.write("shop.csv", SHOP);
    cluster.write("c.toml", campaign);
    cluster.ftsp(&["run", "c.toml"]).exits(code);
}

/// Puts the first cluster's campaign `c` in the second one's `theirs.zip`.
fn send(from: &Cluster, to: &Cluster) {
    from.ftsp(&["campaign", "export", "c", "--out"]).arg(to.path("theirs.zip")).ok();
}

/// Every row of every table.
fn everything(cluster: &Cluster) -> String {
    let tables = [
        "campaigns",
        "solvers",
        "instances",
        "records",
        "jobs",
        "attempts",
        "results",
        "certificates",
    ];
    tables
        .map(|table| cluster.sql(&format!("SELECT it::text FROM {table} AS it ORDER BY 1")))
        .concat()
}

#[test]
fn an_import_keeps_ones_own_runs_marks_the_others_believes_only_certificates_and_can_be_repeated() {
    let (theirs, ours) = (Cluster::new(), Cluster::new());
    run(&theirs, STUDY, 1);
    run(&ours, &campaign("c", "shop.csv", "method = 'lns'\niterations = 2"), 0);
    let own = ours.sql(RESULTS);
    send(&theirs, &ours);
    let name = format!("c@{}", theirs.sql("SELECT left(uid::text, 8) FROM campaigns"));
    let import =
        || ours.ftsp(&["campaign", "import", "theirs.zip", "--source", "the other site"]).ok();
    assert_eq!(import(), format!("{name}: 8 new runs, and 0 that were here already\n"));

    let of = |query: &str, name: &str| {
        ours.sql(&query.replace("ORDER", &format!("WHERE campaign = '{name}' ORDER")))
    };
    assert_eq!((of(RESULTS, "c"), of(RESULTS, &name)), (own, theirs.sql(RESULTS)));
    assert_eq!(
        of(HISTORY, &name),
        theirs.sql(&HISTORY.replace("ORDER", "WHERE solver <> 'failing' ORDER"))
    );
    let marks = "SELECT DISTINCT solver, status, origin, last_failure ~ 'its limit of 1 MiB' FROM runs ORDER BY 1";
    let expected = "certified|optimal|the other site|\nfailing|||t\nlns|feasible|the other site|\npbc|feasible|the other site|";
    assert_eq!(of(marks, &name), expected);
    assert_eq!(
        ours.sql("SELECT instance, provenance, verified FROM best_known ORDER BY 1"),
        "br17_1|stand-in|t\nshop||t"
    );
    ours.ftsp(&["best", "br17_1", "--out", "b.proof"]).ok();
    assert_has(&ours.ftsp(&["verify", "br17_1", "b.proof"]).ok(), "optimal");
    ours.ftsp(&["report", "c", &name, "--out", "out"]).ok();
    assert_has(&ours.read("out/tables/origins.csv"), "\ncertified,2,the other site,");
    assert_has(&ours.read("out/tables/results-own-pbc.csv"), "LB is its own claim, imported");

    let before = everything(&ours);
    assert_has(&import(), "0 new runs, and 8 that");
    let elsewhere = ours.ftsp(&["campaign", "import", "theirs.zip", "--into", "again"]).refused();
    assert_has(&elsewhere, &format!("campaign {name} has runs of this file"));
    assert_eq!(everything(&ours), before);

    // Nor do runs come back to the database that they are from.
    ours.ftsp(&["campaign", "export", &name, "--out"]).arg(theirs.path("back.zip")).ok();
    let before = everything(&theirs);
    assert_has(&theirs.campaign("import", "back.zip"), "c: 0 new runs");
    assert_eq!(everything(&theirs), before);
}

#[test]
fn runs_merge_into_a_campaign_only_where_the_labels_agree_and_no_result_is_replaced() {
    let (theirs, ours) = (Cluster::new(), Cluster::new());
    let lns = |name, more: &str| campaign(name, "shop.csv", &format!("method = 'lns'\n{more}"));
    run(&theirs, &lns("c", "iterations = 2\nseeds = '3..4'"), 0);
    send(&theirs, &ours);
    run(&ours, &lns("other", "iterations = 9"), 0);
    run(&ours, &lns("same", "iterations = 2\nseeds = [3]"), 0);
    run(&ours, &lns("mine", "iterations = 2"), 0);
    ours.submit(&lns("mine", "iterations = 2\nseeds = '1..4'"));
    let into = |name| ours.ftsp(&["campaign", "import", "theirs.zip", "--into", name]);
    let before = everything(&ours);
    assert_has(&into("other").refused(), "has lns with iterations 9, and the file with 2");
    assert_has(&into("same").refused(), "has its own run of lns on shop with seed 3");
    assert_eq!(everything(&ours), before);
    assert_has(&into("mine").ok(), "mine: 2 new runs");
    let runs = ours.sql("SELECT seed, state, origin FROM runs WHERE campaign = 'mine' ORDER BY 1");
    assert_eq!(runs, "1|done|\n2|pending|\n3|done|theirs.zip\n4|done|theirs.zip");
}

/// Writes `theirs.zip` again as `edited.zip`, with a change to its manifest.
fn edit(cluster: &Cluster, change: impl Fn(&mut Value)) {
    let mut source =
        zip::ZipArchive::new(std::fs::File::open(cluster.path("theirs.zip")).unwrap()).unwrap();
    let mut edited =
        zip::ZipWriter::new(std::fs::File::create(cluster.path("edited.zip")).unwrap());
    for index in 0..source.len() {
        let (mut member, mut bytes) = (source.by_index(index).unwrap(), Vec::new());
        member.read_to_end(&mut bytes).unwrap();
        if let Ok(mut manifest) = serde_json::from_slice(&bytes) {
            change(&mut manifest);
            bytes = manifest.to_string().into_bytes();
        }
        edited
            .start_file(member.name().unwrap(), zip::write::SimpleFileOptions::default())
            .unwrap();
        edited.write_all(&bytes).unwrap();
    }
    edited.finish().unwrap();
}

#[test]
fn a_file_with_anything_false_in_it_is_refused_whole() {
    let (theirs, ours) = (Cluster::new(), Cluster::new());
    run(&theirs, STUDY, 1);
    send(&theirs, &ours);
    let no_certificate = json!(theirs.sql("SELECT data_key FROM instances LIMIT 1"));
    for (place, value, cause) in [
        ("/solvers/2/jobs/3/result/tour", json!([0, 1]), "has a false tour"),
        ("/solvers/2/jobs/3/result/cost", json!(1.0), "has a false cost"),
        (
            "/solvers/2/jobs/3/result/history/0",
            json!({ "seconds": 0, "kind": "upper", "value": 1 }),
            "false cost",
        ),
        ("/solvers/2/jobs/3/result/seconds", json!(-1.0), "amount_check"),
        ("/solvers/2/jobs/3/seed", json!(1), "is there twice"),
        ("/solvers/0/jobs/1/result/certificate", no_certificate, "does not verify"),
        ("/solvers/0/jobs/1/result/statistics/tree/seconds/lp", json!("long"), "false statistics"),
        ("/solvers/1/settings/threads", json!(0), "threads must be"),
        ("/solvers/1/settings", json!([]), "solver pbc"),
        ("/instances/0/presentation/labels", json!(["Dock"]), "not those of its nodes"),
        ("/uid", json!("x"), "is damaged"),
        ("/format", json!(99), "upgrade ftsp"),
    ] {
        edit(&ours, |manifest| *manifest.pointer_mut(place).unwrap() = value.clone());
        assert_has(&ours.ftsp(&["campaign", "import", "edited.zip"]).refused(), cause);
    }
    ours.write("cut.zip", &std::fs::read(ours.path("theirs.zip")).unwrap()[..999]);
    assert_has(&ours.ftsp(&["campaign", "import", "cut.zip"]).refused(), "not a whole file");
    assert_eq!(everything(&ours), "");
    let over =
        theirs.ftsp(&["campaign", "export", "c", "--out"]).arg(ours.path("cut.zip")).refused();
    assert_has(&over, "not an earlier export");
}

#[test]
fn a_true_certificate_beside_a_poor_tour_proves_only_its_own_and_odd_statistics_break_no_view() {
    let (theirs, ours) = (Cluster::new(), Cluster::new());
    run(&theirs, &campaign("c", "shop.csv", "method = 'pbc'\nproof = true"), 0);
    send(&theirs, &ours);
    edit(&ours, |manifest| {
        let result = &mut manifest["solvers"][0]["jobs"][0]["result"];
        (result["tour"], result["history"]) = (json!([0, 2, 4]), json!([]));
        (result["cost"], result["lower_bound"]) = (json!(120), json!(120));
        result["statistics"]["tree"]["seconds"]["other"] = json!("x");
    });
    ours.campaign("import", "edited.zip");
    assert_eq!(
        ours.sql("SELECT cost, status, lower_bound, starved IS NOT NULL FROM runs"),
        "120|feasible||t"
    );
    assert_eq!(ours.sql("SELECT cost, proven_optimal FROM best_known"), "12|t");
}

#[test]
fn a_delete_asks_first_spares_running_jobs_and_keeps_the_best_tours_and_their_certificates() {
    let cluster = Cluster::new();
    run(&cluster, STUDY, 1);
    cluster.submit(&campaign("endless", "rand50_1", ENDLESS));
    let _roles = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT count(*) FROM records", "3");
    assert_has(
        &cluster.ftsp(&["campaign", "delete", "endless", "--yes"]).refused(),
        "has running jobs",
    );
    cluster.campaign("cancel", "endless");
    cluster.ftsp(&["campaign", "delete", "endless", "--yes"]).ok();

    let best = "SELECT instance, cost, tour, proven_optimal, verified FROM best_known ORDER BY 1";
    let before = cluster.sql(best);
    assert_has(
        &cluster.ftsp(&["campaign", "delete", "c"]).refused(),
        "--yes deletes c, with 10 jobs, 8 of them done",
    );
    for (answer, code, jobs) in [("", 1, "10"), ("y", 0, "0")] {
        let at_a_terminal =
            "import pty, sys, os; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
        let mut shell = cluster.command("sh");
        shell.args([
            "-c",
            "echo $0 | python3 -c \"$1\" \"$2\" campaign delete c",
            answer,
            at_a_terminal,
        ]);
        assert_has(&shell.arg(env!("CARGO_BIN_EXE_ftsp")).exits(code).0, "Delete it? [y/N]");
        assert_eq!(cluster.sql("SELECT count(*) FROM runs"), jobs);
    }
    assert_eq!(cluster.sql(best), before);
    cluster.submit(&campaign("c", "shop.csv", INSTANT));
    cluster.campaign("wait", "c");
}
