//! `ftsp sql`.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_query_changes_nothing_unless_asked() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    let rename = "UPDATE campaigns SET name = 'd'";
    assert_has(&cluster.ftsp(&["sql", rename]).refused(), "--write");
    for around in [format!("COMMIT; {rename}"), format!("DO $$ BEGIN COMMIT; {rename}; END $$")] {
        cluster.ftsp(&["sql", &around]).refused();
    }
    assert_eq!(cluster.csv("SELECT campaign FROM runs"), "c");
    cluster.ftsp(&["sql", "--write", rename]).ok();
    assert_eq!(cluster.csv("SELECT campaign FROM runs"), "d");
    assert_has(&cluster.ftsp(&["sql", "SELECT cots FROM runs"]).refused(), "runs.cost");
    assert_has(&cluster.ftsp(&["sql", "COPY (TABLE runs) TO STDOUT"]).refused(), "--format csv");
}

#[test]
fn values_keep_their_types_and_text_stays_text() {
    let cluster = Cluster::new();
    let name = "=1+1'); DROP TABLE jobs; --\", :id";
    cluster.submit(&campaign("c", "rand50_1", INSTANT).replace("'c'", &json!(name).to_string()));
    assert_has(&cluster.campaign("status", name), "0 of 1 jobs done");

    let query = "SELECT campaign, -1.5 AS n, 'NaN'::float8 AS nan, true AS b, ARRAY[0, 2] AS a,
                     '{\"k\": 1}'::jsonb AS j, cost, E'\\x1b[2J' AS t FROM runs";
    let output = |format| cluster.ftsp(&["sql", "--format", format, query]).ok();
    let row = json!({
        "campaign": name, "n": -1.5, "nan": "NaN", "b": true, "a": [0, 2], "j": { "k": 1 },
        "cost": null, "t": "\x1b[2J",
    });
    assert_eq!(output("json").parse::<Value>().unwrap(), json!([row]));
    assert_has(&output("csv"), "\n\"'=1+1'); DROP TABLE jobs;' --\"\", :id\",-1.5,NaN,true,");
    assert_has(&output("table"), r"\u{1b}[2J");
    assert_eq!(cluster.ftsp(&["sql", "--format", "csv", "SELECT 1 AS a WHERE false"]).ok(), "a\n");
}
