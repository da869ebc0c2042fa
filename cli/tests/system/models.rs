//! `ftsp export`: HiGHS solves each model to the optimum that we prove.

use crate::support::*;

const SOLVE: &str = "import sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue('output_flag', False)
    highs.setOptionValue('mip_rel_gap', 0)
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(highs.getInfo().objective_function_value)";

const PLACES: &str = "A,0,0,p\nB,3,4,p\nC,9,1,q\nD,5,5,r\nE,8,8,q\nF,1,9,r\nG,7,2,s\n";

#[test]
fn highs_finds_our_optimum_in_both_formats_for_every_shape_and_kind_of_demand() {
    let sandbox = Sandbox::new();
    let (start, pieces) =
        ("name,x,y,family\n", "name,x,y,family,stock,pieces,price\nA,0,0,p,2,5,9\n");
    let tables = [
        format!("{start}{PLACES}"),
        format!("{start}{PLACES}B,3,4,q\nG,7,2,r\nA,0,0,s\n"),
        format!("{start}A,0,0,p\nG,7,2,p\n"),
        format!(
            "{pieces}B,3,4,p,4,5,1\nC,9,1,p,9,5,2\nC,9,1,q,1,2,0.5\nG,7,2,q,3,2,4\nD,50,5,q,9,2,0\n"
        ),
    ];
    let shapes =
        ["A", "A\nend: G", "A\nend: anywhere", "none", "none\nend: G", "none\nend: anywhere"];
    let mut instances = vec!["burma14_1".to_owned(), "br17_2".into(), "missing.csv".into()];
    sandbox.write("missing.csv", ",A,B,C,D\nA,0,1,,4\nB,2,0,1,3\nC,,2,0,1\nD,1,3,2,0\n");
    for (table, shape) in tables.iter().flat_map(|table| shapes.map(|shape| (table, shape))) {
        let name = format!("{}.csv", instances.len());
        sandbox.write(&name, format!("depot: {shape}\n{table}"));
        instances.push(name);
    }
    let (mut models, mut optima) = (Vec::new(), Vec::new());
    for instance in &instances {
        let answer: serde_json::Value =
            sandbox.ftsp(&["solve", instance, "--json"]).ok().parse().unwrap();
        for model in ["mps", "lp"].map(|ending| format!("{instance}.{ending}")) {
            sandbox.ftsp(&["export", instance, "--out", &model]).ok();
            models.push(model);
            optima.push(answer["cost"].as_f64().unwrap());
        }
    }
    let mut python = sandbox.command("python3");
    let found = python
        .env("PYTHONPATH", repository("target/python"))
        .args(["-c", SOLVE])
        .args(&models)
        .ok();
    assert_eq!(found.lines().count(), models.len());
    for ((model, optimum), found) in models.iter().zip(optima).zip(found.lines()) {
        assert!(
            (found.parse::<f64>().unwrap() - optimum).abs() < 1e-4,
            "{model}: {found} for {optimum}"
        );
    }
}

#[test]
fn another_format_and_a_huge_instance_are_refused() {
    let sandbox = Sandbox::empty();
    assert_has(&sandbox.ftsp(&["export", "rand50_1", "--out", "m.txt"]).refused(), ".mps or .lp");
    sandbox.write(
        "huge.csv",
        format!("x,y\n{}", String::from_iter((0..2000).map(|n| format!("{n},1\n")))),
    );
    assert_has(
        &sandbox.ftsp(&["export", "huge.csv", "--out", "m.lp"]).refused(),
        "at most 1500 nodes",
    );
    assert!(!sandbox.path("m.lp").exists());
}
