//! `solve` and `check`.

use serde_json::{Value, json};

use crate::support::*;

/// Three customers in one family, of which two are visited. The best tour, by 1 and 2, costs 6.
const SMALL: &str = "3 1 2\n3\n2\n0 1 2 9\n1 0 3 9\n2 3 0 9\n9 9 9 0\n";

fn solve(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.ftsp(&["solve", "--json"]).args(arguments).ok().parse().unwrap()
}

#[test]
fn a_proof_comes_as_one_json_object_that_check_reads() {
    let sandbox = Sandbox::empty();
    sandbox.write("small.txt", SMALL);
    let answer = solve(&sandbox, &["small.txt", "--seed", "7", "--out", "answer.json"]);
    let expected = json!({
        "instance": "small", "method": "pbc", "status": "optimal", "cost": 6.0, "lower_bound": 6.0,
        "gap_percent": 0.0, "seed": 7, "published_cost": null, "tour_names": null,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(answer.get(key), Some(value), "{key}");
    }
    assert!([json!([0, 1, 2]), json!([0, 2, 1])].contains(&answer["tour"]));
    assert!(answer["seconds_to_best"].as_f64().unwrap() <= answer["seconds"].as_f64().unwrap());
    assert!(answer["statistics"]["tree"].is_object());
    assert_has(&sandbox.ftsp(&["check", "small.txt", "answer.json"]).ok(), "cost 6\n");
}

#[test]
fn a_saved_answer_has_the_user_s_names_and_never_replaces_the_instance() {
    let sandbox = Sandbox::empty();
    let table = "name,x,y,family,demand\nFar,9,9,bolts,1\nNear,3,4,bolts,\nDock,0,0,depot,\n";
    sandbox.write("w.csv", table);
    assert_eq!(solve(&sandbox, &["w.csv"])["tour_names"], json!(["Dock", "Near"]));
    assert_has(&sandbox.ftsp(&["solve", "w.csv", "--out", "./w.csv"]).refused(), "is the instance");
    assert_eq!(sandbox.read("w.csv"), table);

    sandbox.write("t.csv", "matrix: m.csv\nname,family\nDock,depot\nA,bolts\n");
    sandbox.write("m.csv", ",Dock,A\nDock,0,1\nA,2,0\n");
    assert_has(&sandbox.ftsp(&["solve", "t.csv", "--out", "m.csv"]).refused(), "is the instance");
    assert_eq!(solve(&sandbox, &["t.csv"])["cost"], 3.0);
}

#[test]
fn a_published_cost_is_shown_with_its_provenance() {
    let answer = Sandbox::new().ftsp(&["solve", "burma14_1"]).ok();
    assert_has(&answer, "status       optimal\ncost         13.93\n");
    assert_has(&answer, "published    13.93 (provenance: file)");
}

#[test]
fn a_heuristic_claims_no_proof_and_obeys_its_limits() {
    let flags = ["--method", "brkga-ql", "--ablation", "no-local-search", "--iterations", "3"];
    let answer = solve(&Sandbox::empty(), &[&["rand50_1"][..], &flags].concat());
    assert_eq!((&answer["status"], &answer["lower_bound"]), (&json!("feasible"), &Value::Null));
    assert_eq!(answer["statistics"]["heuristic"]["iterations"], 3);
    assert_eq!(answer["statistics"]["heuristic"]["local_searches"], 0);
}

#[test]
fn a_gap_ends_a_proof_early_and_is_refused_for_a_heuristic() {
    let sandbox = Sandbox::new();
    let answer = solve(&sandbox, &["a280_2", "--gap", "20"]);
    assert_eq!(answer["status"], "feasible");
    assert!(answer["gap_percent"].as_f64().unwrap() <= 20.0);
    let refusal = sandbox.ftsp(&["solve", "a280_2", "--gap", "1", "--method", "lns"]).refused();
    assert_has(&refusal, "lns proves no lower bound");
}

#[test]
fn a_run_starts_from_a_saved_tour() {
    let sandbox = Sandbox::new();
    let best = solve(&sandbox, &["bayg29_1", "--out", "best.tour"]);
    assert_has(&sandbox.read("best.tour"), "TOUR_SECTION");
    let flags = ["bayg29_1", "--method", "brkga-ql", "--target", "1e9", "--start", "best.tour"];
    assert_eq!(solve(&sandbox, &flags)["tour"], best["tour"]);
}

#[test]
fn ctrl_c_prints_the_best_tour_so_far() {
    let sandbox = Sandbox::new();
    let mut solve = sandbox.start(&["solve", "pr1002_1", "--time-limit", "3600", "--json"]);
    solve.wait_for_log("cost");
    assert_eq!(solve.end(SIGINT), Some(0));
    assert_has(&solve.output(), r#""status":"feasible""#);
    sandbox.write("answer.json", solve.output());
    sandbox.ftsp(&["check", "pr1002_1", "answer.json"]).ok();
}

#[test]
fn an_invalid_tour_fails_the_check_and_is_refused_as_a_start() {
    let sandbox = Sandbox::empty();
    sandbox.write("small.txt", SMALL);
    sandbox.write("short.json", r#"{"tour": [0, 1]}"#);
    assert_has(&sandbox.ftsp(&["check", "small.txt", "short.json"]).exits(1).1, "needs 2 visits");
    assert_has(
        &sandbox.ftsp(&["solve", "small.txt", "--start", "short.json"]).refused(),
        "needs 2",
    );
    assert_has(&sandbox.ftsp(&["check", "small.txt", "absent.json"]).refused(), "absent.json");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let sandbox = Sandbox::empty();
    sandbox.write("broken.txt", SMALL.replace("1 0 3 9", "1 0 x 9"));
    for (arguments, cause) in [
        (&["broken.txt"][..], "broken.txt, line 5"),
        (&["att48_1"], "run `ftsp suite install`"),
        (&["att49_1"], "neither a file nor a name"),
        (&["rand50_1", "--method", "fast"], "pbc, brkga-ql"),
        (&["rand50_1", "--time-limit", "-1"], "--time-limit must be above 0"),
        (&["rand50_1", "--iterations", "5"], "--iterations applies to heuristics"),
        (&["rand50_1", "--out", "absent/answer.json"], "cannot write absent/answer.json"),
        (&["att48_1", "--header-metric"], "the options of reading are for files"),
    ] {
        assert_has(&sandbox.ftsp(&["solve"]).args(arguments).refused(), cause);
    }
}
