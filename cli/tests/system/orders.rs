//! Orders in pieces, in every command.

use serde_json::{Value, json};

use crate::external::examples;
use crate::support::*;

/// The table in the manual's page on orders, which costs 232.
fn timber() -> String {
    let page = std::fs::read_to_string(repository("docs/orders.md")).unwrap();
    page.split("```").nth(1).unwrap().trim_start_matches("csv\n").into()
}

fn solve(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.ftsp(&["solve", "--json"]).args(arguments).ok().parse().unwrap()
}

#[test]
fn an_order_is_solved_shown_saved_checked_and_started_from() {
    let sandbox = Sandbox::empty();
    sandbox.write("timber.csv", timber());
    let answer = solve(&sandbox, &["timber.csv", "--end", "Wholesaler", "--plot", "route.svg"]);
    let keys = ["status", "cost", "travel", "purchase", "picks", "amounts", "unit"];
    let picks = json!([[], ["nails"], ["boards", "nails"]]);
    let expected = json!(["optimal", 207.0, 25.0, 182.0, picks, [[], [200], [100, 300]], null]);
    assert_eq!(json!(keys.map(|key| &answer[key])), expected);
    assert_has(&sandbox.read("route.svg"), "nails: 200 at Mill, 300 at Wholesaler");
    let shown = sandbox.ftsp(&["solve", "timber.csv"]).ok();
    assert_has(&shown, "cost         232 (travel 50, purchase 182)\n");
    assert_has(&shown, "Wholesaler (100 × boards, 300 × nails)");

    for file in ["route.json", "route.tour", "route.csv"] {
        solve(&sandbox, &["timber.csv", "--out", file]);
        assert_has(&sandbox.ftsp(&["check", "timber.csv", file]).ok(), "cost 232\n");
    }
    let at_once = ["timber.csv", "--method", "lns", "--target", "1e9", "--start", "route.csv"];
    assert_eq!(solve(&sandbox, &at_once)["cost"], 232.0);
    sandbox.write("short.txt", "Yard\nMill\n");
    let (_, cause) = sandbox.ftsp(&["check", "timber.csv", "short.txt"]).exits(1);
    assert_has(&cause, "family boards lacks 60 of its 100 pieces");
    let refusal = sandbox.ftsp(&["solve", "timber.csv", "--method", "brkga-ql"]).refused();
    assert_has(&refusal, "cannot take an order in pieces");
}

#[test]
fn a_campaign_proves_an_order_beside_other_solvers_and_keeps_its_amounts() {
    let (cluster, flags) = (Cluster::new(), examples());
    cluster.write("timber.csv", timber());
    let external =
        |name| format!("[[solver]]\nmethod = 'external'\nprogram = '{name}'\ntime_limit = 2\n");
    let solvers = format!(
        "method = 'pbc'\nproof = true\n[[solver]]\nmethod = 'lns'\niterations = 200\n{}{}",
        external("greedy"),
        external("cp-sat")
    );
    cluster.write("c.toml", campaign("orders", "timber.csv", &solvers));
    cluster.ftsp(&["run", "c.toml", &flags[0], &flags[1]]).ok();
    assert_eq!(cluster.sql("SELECT count(*), min(cost), max(cost) FROM runs"), "4|232|232");
    assert_eq!(cluster.sql("SELECT proven_optimal, verified FROM best_known"), "t|t");

    cluster.ftsp(&["best", "timber", "--out", "best.json"]).ok();
    let best: Value = cluster.read("best.json").parse().unwrap();
    assert_eq!((&best["purchase"], &best["amounts"][0]), (&json!(182.0), &json!([])));
    cluster.ftsp(&["best", "timber", "--out", "best.proof"]).ok();
    assert_has(&cluster.ftsp(&["verify", "timber.csv", "best.proof"]).ok(), "optimal");
    cluster.ftsp(&["report", "orders", "--out", "report"]).ok();
    assert_has(&cluster.read("report/index.html"), "timber");

    cluster.write("brkga.toml", campaign("brkga", "timber.csv", "method = 'brkga-ql'"));
    assert_has(&cluster.ftsp(&["run", "brkga.toml"]).refused(), "timber is an order in pieces");
}
