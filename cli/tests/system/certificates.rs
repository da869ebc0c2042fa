//! `solve --proof`, `verify`, and certificates in campaigns.

use ftsp_shared::{Certificate, Measurements, blob};
use serde_json::{Value, json};

use crate::support::*;

const PROVING: &str = "method = 'pbc'\nproof = true";

fn json_of(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.ftsp(arguments).arg("--json").ok().parse().unwrap()
}

#[test]
fn both_checkers_confirm_what_solve_says_whether_or_not_it_finished() {
    let sandbox = Sandbox::new();
    let warehouse = repository("docs/warehouse.csv");
    for (instance, flag) in [
        ("att48_1", "--threads=2"),
        ("br17_1", "--preset=thesis"),
        (warehouse.to_str().unwrap(), "--seed=2"),
        ("bier127_1", "--gap=10"),
    ] {
        let solved = json_of(&sandbox, &["solve", instance, flag, "--proof", "p"]);
        let verified = json_of(&sandbox, &["verify", instance, "p", "--save-instance", "i.json"]);
        let mut python = sandbox.command("python3");
        let second: Value =
            python.arg(repository("checker/check.py")).args(["i.json", "p"]).ok().parse().unwrap();
        for key in ["status", "lower_bound", "cost"] {
            assert_eq!((&verified[key], &second[key]), (&solved[key], &solved[key]), "{instance}");
        }
    }
}

#[test]
fn a_certificate_that_is_damaged_or_of_another_instance_proves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ftsp(&["solve", "att48_1", "--proof", "p"]).ok();
    assert_has(&sandbox.ftsp(&["verify", "att48_1", "p"]).ok(), "status       optimal\n");
    assert_has(
        &sandbox.ftsp(&["verify", "att48_2", "p"]).exits(1).1,
        "proves nothing of att48_2: at record",
    );
    assert_has(
        &sandbox.ftsp(&["verify", "att48_1", "p", "--time-limit=0"]).exits(1).1,
        "time limit",
    );
    assert_has(
        &sandbox.ftsp(&["verify", "att48_1", "p", "--memory-limit=0"]).exits(1).1,
        "memory limit",
    );
    sandbox.write("short", &std::fs::read(sandbox.path("p")).unwrap()[..200]);
    let (answer, message) = sandbox.ftsp(&["verify", "att48_1", "short", "--json"]).exits(1);
    assert_eq!(answer.parse::<Value>().unwrap()["status"], "rejected");
    assert_has(&message, "cut short");
    assert_has(&sandbox.ftsp(&["verify", "att48_1", "none"]).refused(), "cannot read none");
}

#[test]
fn a_proof_that_cannot_be_written_is_refused_at_once_or_costs_no_answer() {
    let sandbox = Sandbox::new();
    let solve = |flags: &[&str]| {
        let mut command = sandbox.ftsp(&["solve", "burma14_1"]);
        command.args(flags);
        command
    };
    assert_has(&solve(&["--proof=p", "--method=lns"]).refused(), "only to pbc");
    assert_has(&solve(&["--proof=p", "--out=./p"]).refused(), "its own file");
    assert_has(&solve(&["--proof=no/p"]).refused(), "cannot write no/p");
    let (answer, message) = solve(&["--proof=/dev/full"]).exits(1);
    assert!(answer.contains("optimal") && message.contains("cannot write /dev/full"));
}

#[test]
fn a_campaign_s_certificates_are_checked_shown_exported_and_imported_elsewhere() {
    let (cluster, elsewhere) = (Cluster::new(), Cluster::new());
    let solvers = format!("{}\n[[solver]]\n{INSTANT}", seeded("method = 'pbc'", 3));
    cluster.write("c.toml", format!("proof = true\n{}", campaign("c", "burma14_?", &solvers)));
    assert_has(&cluster.ftsp(&["run", "c.toml"]).ok(), "optimal, verified");
    assert_eq!(cluster.sql("SELECT DISTINCT proven_optimal, verified FROM best_known"), "t|t");
    assert_eq!(
        cluster.sql("SELECT DISTINCT method, verified, certificate FROM runs ORDER BY 1"),
        "brkga-ql||\npbc|t|verified"
    );
    cluster.ftsp(&["report", "c", "--out", "report"]).ok();
    assert_has(&cluster.read("report/index.html"), "optimal, verified");
    assert_eq!(json_of(&cluster, &["best", "burma14_1"])["verified"], json!(true));

    cluster.ftsp(&["best", "--export", "all"]).ok();
    cluster.ftsp(&["best", "burma14_2", "--out", "two.proof"]).ok();
    cluster.ftsp(&["verify", "burma14_2", "two.proof"]).ok();
    let import = |name| {
        let mut command = elsewhere.ftsp(&["best", name, "--source", "a paper", "--import"]);
        command.arg(cluster.path("all/burma14_1.proof"));
        command
    };
    assert_has(&import("burma14_2").exits(1).1, "proves nothing");
    assert_eq!(elsewhere.sql("SELECT count(*) FROM best_known"), "0");
    import("burma14_1").ok();
    import("burma14_1").ok();
    let imported =
        "SELECT proven_optimal, verified, gap_percent, found_by FROM best_known, certificates";
    assert_eq!(elsewhere.sql(imported), "t|t|0|imported: a paper");
}

/// Two files of one instance, which list its families in opposite orders.
const REORDERED: [&str; 2] = ["sets-a.gtsp", "sets-b.gtsp"];

fn copy_reordered(sandbox: &Sandbox) {
    for file in REORDERED {
        std::fs::copy(repository("cli/tests/fixtures").join(file), sandbox.path(file)).unwrap();
    }
}

/// Holds each exported certificate to both checkers, on both files. Returns how many there are.
fn verify_exported(sandbox: &Sandbox, folder: &str) -> usize {
    sandbox.ftsp(&["best", "--export", folder]).ok();
    let files = sandbox.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let proofs = Vec::from_iter(files.filter(|path| path.extension().unwrap() == "proof"));
    for (proof, file) in proofs.iter().flat_map(|proof| REORDERED.map(|file| (proof, file))) {
        let mut verify = sandbox.ftsp(&["verify", "--save-instance", "i.json", file]);
        assert_has(&verify.arg(proof).ok(), "status       optimal\n");
        let mut python = sandbox.command("python3");
        python.arg(repository("checker/check.py")).arg("i.json").arg(proof);
        assert_has(&python.ok(), "optimal");
    }
    proofs.len()
}

#[test]
fn an_exported_certificate_verifies_whichever_order_a_file_lists_the_families_in() {
    let cluster = Cluster::new();
    copy_reordered(&cluster);
    // The third is stored under a name of its own, and has no certificate but the others'.
    cluster.write("y.gtsp", cluster.read(REORDERED[1]).replace("NAME: x", "NAME: y"));
    let campaigns = [(REORDERED[0], PROVING), (REORDERED[1], PROVING), ("y.gtsp", INSTANT)];
    for (index, (file, solver)) in campaigns.into_iter().enumerate() {
        cluster.write("c.toml", campaign(&format!("c{index}"), file, solver));
        cluster.ftsp(&["run", "c.toml"]).ok();
    }
    assert_eq!(cluster.sql("SELECT count(DISTINCT hash), count(*) > 1 FROM instances"), "1|t");
    let names = cluster.sql("SELECT count(*) FROM instances");
    assert_eq!(verify_exported(&cluster, "all").to_string(), names);
}

#[test]
fn so_does_an_imported_one_even_if_it_was_stored_without_its_order() {
    let cluster = Cluster::new();
    copy_reordered(&cluster);
    cluster.write("y.gtsp", cluster.read(REORDERED[1]).replace("NAME: x", "NAME: y"));
    cluster.submit(&campaign("c", REORDERED[0], INSTANT));
    cluster.ftsp(&["solve", "y.gtsp", "--proof", "p"]).ok();
    cluster.ftsp(&["best", "y.gtsp", "--import", "p", "--source", "a paper"]).ok();
    assert_eq!(verify_exported(&cluster, "new"), 2);

    let plain = data_encoding::HEXLOWER.encode(&std::fs::read(cluster.path("p")).unwrap());
    cluster.sql(&format!("UPDATE certificates SET data = decode('{plain}', 'hex')"));
    assert_eq!(verify_exported(&cluster, "old"), 2);
}

#[test]
fn a_certificate_goes_on_with_its_job_on_another_worker() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "pr1002_2", &format!("{PROVING}\ntime_limit = 10")));
    let (_coordinator, mut first) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT count(*) FROM checkpoints WHERE seconds > 3", "1");
    first.end(SIGTERM);
    let _second = cluster.worker(1);
    cluster.campaign("wait", "c");
    assert_eq!(cluster.sql("SELECT resumed, verified, lower_bound > 0 FROM runs"), "t|t|t");
}

#[test]
fn a_certificate_too_large_is_dropped_with_its_reason_and_the_result_stands() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", campaign("c", "burma14_1", PROVING));
    let (_, messages) = sandbox.ftsp(&["run", "c.toml", "--certificate-limit=0"]).exits(0);
    assert_has(&messages, "grew past its worker's --certificate-limit");
    assert_eq!(sandbox.csv("SELECT proven_optimal, verified FROM best_known"), "true,false");
    assert_has(
        &sandbox.ftsp(&["best", "burma14_1", "--out", "a.proof"]).exits(1).1,
        "no verified certificate",
    );
    sandbox.write("h.toml", campaign("h", "burma14_1", "method = 'lns'\nproof = true"));
    assert_has(&sandbox.ftsp(&["run", "h.toml"]).refused(), "proof applies only to pbc");
}

#[test]
fn a_false_certificate_withdraws_its_bound_and_a_weak_or_lost_one_verifies_none() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "burma14_1", &seeded(PROVING, 3)));
    let (_coordinator, impostor) = (cluster.coordinator(), Impostor::new(&cluster, "impostor"));
    let finish = |bound, data: &[u8], is_stored| {
        let (job, key) = (impostor.take(), blob::key(data));
        if is_stored {
            block_on(block_on(impostor.bus.store()).unwrap().put(&key, data)).unwrap();
        }
        let certificate = Some(Certificate::Stored(key));
        let result = Measurements { lower_bound: Some(bound), certificate, ..Default::default() };
        impostor.finish(&job, some_tour("burma14_1"), result);
    };
    let certificate = |arguments: &[&str]| {
        cluster.ftsp(&["solve", "--proof=p"]).args(arguments).ok();
        std::fs::read(cluster.path("p")).unwrap()
    };
    finish(13.0, &certificate(&["burma14_2"]), true);
    finish(12.0, &certificate(&["burma14_1", "--target=1e9"]), true);
    finish(11.0, b"lost", false);
    cluster.campaign("wait", "c");
    let runs =
        "SELECT lower_bound, verified, split_part(certificate, ':', 1) FROM runs ORDER BY seed";
    assert_eq!(cluster.sql(runs), "|f|rejected\n12|f|verified\n11|f|dropped");
    assert_eq!(cluster.sql("SELECT lower_bound, verified FROM best_known"), "12|f");
    assert_eq!(cluster.sql("SELECT max(value) FROM bound_history WHERE kind = 'lower'"), "12");
    let status = cluster.campaign("status", "c");
    assert!(
        status.contains("a false certificate: at record") && status.contains("NATS lost it"),
        "{status}"
    );

    // A true certificate vouches for its own tour, and not for the poor one that comes with it.
    cluster.submit(&campaign("d", "burma14_1", PROVING));
    let poor = cluster.sql("SELECT max(cost) FROM runs").parse().unwrap();
    finish(poor, &certificate(&["burma14_1"]), true);
    cluster.campaign("wait", "d");
    assert_eq!(
        cluster.sql("SELECT brief(cost), proven_optimal, verified FROM best_known"),
        "13.93|t|t"
    );
    assert_eq!(
        cluster.sql("SELECT status, lower_bound FROM runs WHERE campaign = 'd'"),
        "feasible|"
    );
}
