//! Parameters and LP solvers, from the command line to the report.

use serde_json::{Value, json};

use crate::support::*;

const BRKGA: [&str; 5] = ["solve", "rand50_1", "--method=brkga-ql", "--iterations=3", "--json"];

fn json_of(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.ftsp(arguments).ok().parse().unwrap()
}

#[test]
fn every_listed_parameter_can_be_set_to_its_default() {
    let sandbox = Sandbox::empty();
    let (listed, text) =
        (json_of(&sandbox, &["parameters", "--json"]), sandbox.ftsp(&["parameters"]).ok());
    for (method, limit) in
        [("pbc", "--gap=0"), ("lns", "--iterations=9"), ("brkga-ql", "--iterations=1")]
    {
        let mut solve = sandbox.ftsp(&["solve", "rand50_1", "--json", limit, "--method", method]);
        let mut expected = json!({});
        for parameter in listed.as_array().unwrap() {
            let [name, range, meaning] =
                ["name", "range", "meaning"].map(|key| parameter[key].as_str().unwrap());
            [name, range, meaning].iter().for_each(|part| assert_has(&text, part));
            if parameter["methods"].as_array().unwrap().contains(&json!(method)) {
                solve.arg(format!("--set={name}={}", parameter["default"]));
                expected[name] = parameter["default"].clone();
            }
        }
        assert!(expected.as_object().unwrap().len() >= 3);
        assert_eq!(solve.ok().parse::<Value>().unwrap()["parameters"], expected);
    }
}

#[test]
fn set_reaches_the_solver_and_a_mistake_is_named() {
    let sandbox = Sandbox::empty();
    let answer = json_of(&sandbox, &[&BRKGA[..], &["--set", "brkga.population=987"]].concat());
    assert_eq!(answer["statistics"]["heuristic"]["choices"][0]["population"], 987);
    for (assignment, cause) in [
        ("brkga.popultion=987", "the nearest name is `brkga.population`"),
        ("brkga.population=1", "from 20 to 10000"),
        ("brkga.population", "takes NAME=VALUE"),
        ("separation.parity=false", "applies only to pbc"),
    ] {
        assert_has(&sandbox.ftsp(&BRKGA).args(["--set", assignment]).refused(), cause);
    }
}

#[test]
fn a_campaign_s_parameters_are_used_stored_reported_and_held_to() {
    let cluster = Cluster::new();
    let solver = "method = 'brkga-ql'\niterations = 3\nparameters = { brkga.population = 40, 'brkga.local_search' = false }";
    cluster.submit(&campaign("c", "rand50_1", solver));
    cluster.ftsp(&["run", "campaign.toml"]).ok();
    let stored =
        "SELECT (settings -> 'parameters' -> 'brkga.population')::integer, settings ->> 'lp',
                      statistics #> '{heuristic, choices, 0, population}' FROM runs";
    assert_eq!(cluster.sql(stored), "40|own|40");
    cluster.ftsp(&["report", "c", "--out", "out"]).ok();
    assert_has(
        &cluster.read("out/tables/solvers.csv"),
        "brkga.local_search=false, brkga.population=40",
    );

    cluster.write("campaign.toml", campaign("c", "rand50_1", &solver.replace("40", "50")));
    assert_has(
        &cluster.ftsp(&["campaign", "submit", "campaign.toml"]).refused(),
        "give the solver a new label",
    );
}

#[test]
fn jobs_on_highs_wait_for_a_worker_that_has_it() {
    let cluster = Cluster::new();
    let solver =
        "method = 'pbc'\nlp = 'highs'\nproof = true\n[[solver]]\nlabel = 'own'\nmethod = 'pbc'";
    cluster.submit(&campaign("c", "rand50_1", solver));
    let (_coordinator, plain) = (cluster.coordinator(), Impostor::new(&cluster, "plain"));
    wait_until("the cause to be named", || {
        plain.beat(&[]);
        cluster.campaign("status", "c").contains("no live worker was built with HiGHS")
    });

    let _worker = cluster.worker(1);
    let runs = "SELECT solver, status, cost, attempts, verified FROM runs ORDER BY solver";
    if cfg!(feature = "highs") {
        cluster.wait_for(runs, "own|optimal|437|1|\npbc|optimal|437|1|t");
        cluster.ftsp(&["report", "c", "--out", "out"]).ok();
        assert_has(&cluster.read("out/tables/solvers.csv"), "pbc, tuned, lp highs");
    } else {
        cluster.wait_for(runs, "own|optimal|437|1|\npbc|||0|");
        assert_has(&cluster.ftsp(&["run", "campaign.toml"]).refused(), "has no HiGHS");
    }
}

#[test]
fn solve_runs_on_highs_or_says_that_the_build_lacks_it() {
    let sandbox = Sandbox::empty();
    let mut solve = sandbox.ftsp(&["solve", "rand50_1", "--lp=highs", "--json", "--proof=p.proof"]);
    if cfg!(feature = "highs") {
        let answer: Value = solve.ok().parse().unwrap();
        assert_eq!(
            json!([answer["lp"], answer["status"], answer["cost"]]),
            json!(["highs", "optimal", 437.0])
        );
        assert_has(&sandbox.ftsp(&["verify", "rand50_1", "p.proof"]).ok(), "optimal");
    } else {
        assert_has(&solve.refused(), "has no HiGHS");
    }
}
