//! The options of reading, on the command line and in a campaign.

use serde_json::Value;

use crate::support::*;

const ORDER: &str = "name,x,y,category\nDock,0,0,\nA,3,4,bolts\nB,30,40,bolts\n";

#[test]
fn a_file_with_two_readings_runs_with_the_options_that_its_refusal_gives() {
    let sandbox = Sandbox::empty();
    sandbox.write("order.csv", ORDER);
    sandbox.write("gaps.csv", ",A,B,C\nA,0,1,-1\nB,5,0,2\nC,3,5,0\n");
    for (file, options, cost) in [
        ("order.csv", "--column family=category", 10.0),
        ("order.csv", "--column family=none", 100.0),
        ("gaps.csv", "--no-leg -1", 6.0),
    ] {
        assert_has(&sandbox.ftsp(&["solve", file]).refused(), &format!("`{options}`"));
        let run = |arguments: &[&str]| sandbox.ftsp(arguments).args(options.split(' ')).ok();
        let answer = run(&["solve", file, "--json", "--out", "r.csv", "--proof", "r.proof"]);
        let answer: Value = answer.parse().unwrap();
        assert_eq!(
            (answer["cost"].as_f64(), answer["notes"].to_string()),
            (Some(cost), "[]".into())
        );
        assert_has(&run(&["check", file, "r.csv"]), &format!("cost {cost}\n"));
        assert_has(&run(&["verify", file, "r.proof"]), "optimal");
    }
    let wrong = sandbox.ftsp(&["solve", "order.csv", "--decimal", "dot"]).refused();
    assert_has(&wrong, "`point` or `comma`");
    assert_has(&sandbox.ftsp(&["solve", "rand50_1", "--end", "anywhere"]).refused(), "for files");
}

#[test]
fn a_campaign_takes_the_options_in_its_read_table() {
    let sandbox = Sandbox::empty();
    sandbox.write("order.csv", ORDER);
    let campaign = |read: &str| {
        let text =
            format!("name = 'c'\ninstances = ['order.csv']\n{read}\n[[solver]]\nmethod = 'pbc'");
        sandbox.write("c.toml", text);
        sandbox.ftsp(&["run", "c.toml"])
    };
    assert_has(&campaign("").refused(), "`column.family = \"none\"`");
    assert_has(&campaign("[read]\nlegs = 'both'").refused(), "line 4: `legs` takes");
    campaign("[Read]\ncolumn.family = 'Category'\ncross_aisles = [0, 50]\nend = 'anywhere'").ok();
    assert_eq!(sandbox.csv("SELECT cost FROM runs"), "7");
}
