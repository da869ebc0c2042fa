//! `ftsp tune`, on a program whose best configuration is known.

use serde_json::{Value, json};

use crate::support::*;

/// It visits node 1 + |a − 3| + |b − 1|, which is nearest for a = 3 and b = 1. It fails for a = 0.
const PROGRAM: &str = r#"read problem
of() { echo "$problem" | sed -n "s/.*\"$1\":\([0-9]\).*/\1/p"; }
a=$(of a); b=$(of b); a=$((${a:-1} - 3)); b=$((${b:-2} - 1))
[ $a = -3 ] || echo "{\"tour\": [0, $((1 + ${a#-} + ${b#-}))]}""#;

const TUNING: &str = "name = 't'\ninstances = ['near.csv']
[[solver]]\nmethod = 'external'\nprogram = 'p'\ngrid = { a = [0, 1, 2, 3], b = [0, 1, 2] }
[tune]\nbudget = 8\npopulation = 4\nheld_out = ['far.csv']\n";

const FLAG: &str = "--solver=p=sh p.sh";

fn prepared() -> Cluster {
    let cluster = Cluster::new();
    for (file, step) in [("near.csv", 1), ("far.csv", 10)] {
        let rows =
            String::from_iter((1..=6).map(|node| format!("P{node},{},0,part\n", step * node)));
        cluster.write(file, format!("name,x,y,family\nDock,0,0,depot\n{rows}"));
    }
    cluster.write("p.sh", PROGRAM);
    cluster.write("t.toml", TUNING);
    cluster
}

#[test]
fn a_tuning_resumes_takes_a_larger_budget_and_finds_the_best_configuration() {
    let cluster = prepared();
    let mut first = cluster.start(&["tune", "t.toml", FLAG]);
    first.wait_for_log("t.2: 2 new jobs");
    assert_eq!(first.end(SIGINT), Some(1));
    cluster.ftsp(&["tune", "t.toml", FLAG]).ok();
    let generations = "SELECT campaign, count(*) FROM runs GROUP BY 1 ORDER BY 1";
    assert_eq!(cluster.sql(generations), "t.1|4\nt.2|2\nt.3|2\nt.held-out|2");

    cluster.write("t.toml", TUNING.replace("budget = 8", "budget = 99"));
    let printed = cluster.ftsp(&["tune", "t.toml", FLAG, "--out", "out"]).ok();
    assert!(printed.starts_with("parameters = { a = 3, b = 1 }\n"), "{printed}");
    assert_eq!(
        cluster.sql("SELECT count(*), count(DISTINCT solver) FROM runs WHERE instance = 'near'"),
        "12|12"
    );
    let tuned: Value = cluster.ftsp(&["tune", "t.toml", FLAG, "--json"]).ok().parse().unwrap();
    assert_eq!(tuned["best"], json!({ "a": 3, "b": 1 }));
    let above_best = [0, 1].map(|at| tuned["held_out"][at]["above_best_percent"].as_f64());
    assert_eq!(
        (above_best, tuned["training"][11]["failed"].as_u64()),
        ([Some(0.0), Some(300.0)], Some(1))
    );
    assert_has(&cluster.read("out/plots/network.svg"), "= 3");
    assert!(std::fs::read(cluster.path("out/plots/network.pdf")).unwrap().starts_with(b"%PDF"));
    let mut browser = Browser::new();
    browser.open(&format!("file://{}", cluster.path("out/index.html").display()));
    assert_eq!(browser.texts("#held-out td:first-child"), ["p a=3 b=1", "p"]);
    browser.assert_sound();

    cluster.write("p.sh", [PROGRAM, "\n# edited"].concat());
    assert_has(&cluster.ftsp(&["tune", "t.toml", FLAG]).refused(), "the file p.sh has changed");
}

#[test]
fn a_cluster_runs_the_generations_and_a_program_that_always_fails_ends_the_tuning() {
    let cluster = prepared();
    let _roles = (cluster.coordinator(), cluster.start(&["worker", FLAG, "--solver=broken=false"]));
    for budget in ["4", "11"] {
        let file = TUNING.replace("8\npopulation = 4", budget);
        cluster.write("t.toml", format!("{file}search = 'random'"));
        assert_has(&cluster.ftsp(&["tune", "t.toml", "--cluster"]).ok(), "t-tuning/index.html");
        assert_eq!(cluster.sql("SELECT count(*) FROM runs WHERE instance = 'near'"), budget);
    }
    cluster.write("u.toml", TUNING.replace("'t'", "'u'").replace("'p'", "'broken'"));
    assert_has(
        &cluster.ftsp(&["tune", "u.toml", "--cluster"]).refused(),
        "no configuration has finished",
    );
}
