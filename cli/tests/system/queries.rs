//! The queries of `docs/sql.md`, as they are written there.

use crate::support::*;

const DEMO: &str = "name = 'demo'
instances = ['burma14_1', 'bayg29_1']
[[solver]]
method = 'pbc'
[[solver]]
method = 'brkga-ql'
target = 1e12
seeds = [1, 2]
";

/// For each query, its heading and something that its answer holds.
const ANSWERS: [(&str, &str); 10] = [
    ("How far is each campaign?", "\ndemo,8,6,0,0,2\n"),
    ("Which tours are better than the thesis's?", "\nbayg29_1,5345.86,6000,-10.90,"),
    ("Which instances are still open?", "\nrand50_1,"),
    ("How does each solver do on each instance?", "\nburma14_1,pbc,1,1,13.93,13.93,"),
    ("Which solver is best overall?", "\npbc,2,2,2,0.00\n"),
    ("Where does one solver beat another?", "\nbayg29_1,5345.86,"),
    ("How did the bounds of a run move?", ",lower,5345.8"),
    ("How soon was each run within 1 % of the best?", "\nburma14_1,pbc,1,"),
    ("What failed, and why?", "\ndemo,bayg29_1,starved,1,failed,3,"),
    ("Which machines and versions did the work?", concat!(",", env!("CARGO_PKG_VERSION"), ",")),
];

#[test]
fn each_documented_query_answers_its_question() {
    let cluster = Cluster::new();
    cluster.write("demo.toml", [DEMO, STARVED].concat());
    cluster.ftsp(&["run", "demo.toml"]).exits(1);
    cluster.submit(&campaign("later", "rand50_1", INSTANT));
    cluster.sql("UPDATE instances SET published_cost = 6000 WHERE name = 'bayg29_1'");

    let manual = std::fs::read_to_string(repository("docs/sql.md")).unwrap();
    let sections = Vec::from_iter(manual.split("\n### ").skip(1));
    assert_eq!((sections.len(), manual.matches("```sql").count()), (ANSWERS.len(), ANSWERS.len()));
    for (section, (question, answer)) in sections.into_iter().zip(ANSWERS) {
        assert!(section.starts_with(question), "{section}");
        let query = section.split_once("```sql").unwrap().1.split_once("```").unwrap().0;
        assert_has(&cluster.ftsp(&["sql", "--format", "csv", query]).ok(), answer);
    }
}

#[test]
fn every_column_of_the_views_is_documented() {
    let manual = std::fs::read_to_string(repository("docs/sql.md")).unwrap();
    let cluster = Cluster::new();
    for view in ["best_known", "runs", "bound_history", "split_history", "conflicts"] {
        let section =
            manual.split("\n## ").find(|section| section.starts_with(&format!("`{view}`")));
        let header = cluster.ftsp(&["sql", "--format", "csv", &format!("TABLE {view}")]).ok();
        header
            .trim()
            .split(',')
            .for_each(|column| assert_has(section.unwrap(), &format!("`{column}`")));
    }
}
