//! What makes a comparison fair: one deadline, one program to a label, and a whole core.

use crate::external::{campaign_of, external, script};
use crate::support::*;

#[test]
fn a_tour_at_the_limit_counts_and_none_after_the_grace_does() {
    let cluster = Cluster::new();
    let best: serde_json::Value =
        cluster.ftsp(&["solve", "burma14_1", "--json"]).ok().parse().unwrap();
    let good = format!("echo '{{\"tour\": {}}}'", best["tour"]);
    let programs = [
        ("honest", format!("echo $TOUR; sleep 1; {good}")),
        ("late", format!("sleep 3; {good}")),
        ("lingering", format!("echo $TOUR; sleep 3; {good}")),
    ];
    let flags = programs.each_ref().map(|(name, body)| script(&cluster, name, body));
    cluster
        .write("c.toml", campaign_of(programs.map(|(name, _)| external(name, "time_limit = 1"))));
    cluster.ftsp(&["run", "c.toml"]).args(flags).exits(1);
    let runs = cluster.sql("SELECT solver, state, cost < 14 FROM runs ORDER BY 1");
    assert_eq!(runs, "honest|done|t\nlate|failed|\nlingering|done|f");
}

#[test]
fn a_label_holds_one_program_whose_command_and_digests_are_in_the_report() {
    let cluster = Cluster::new();
    let flag = script(&cluster, "p", "echo $TOUR");
    let write = |seeds| cluster.write("c.toml", campaign_of([external("p", &seeded("", seeds))]));
    write(2);
    cluster.ftsp(&["run", "c.toml", &flag]).ok();
    let digest = ftsp_shared::blob::key(cluster.read("p.sh").as_bytes());
    assert_eq!(cluster.sql("SELECT DISTINCT program #>> '{files,1,sha256}' FROM runs"), digest);
    cluster.ftsp(&["report", "c", "--out", "out"]).ok();
    let origins = cluster.read("out/tables/origins.csv");
    assert!(
        origins.contains("sh p.sh (SHA-256: sh ")
            && origins.contains(&format!("p.sh {digest:.12}"))
    );

    // The same file may move.
    std::fs::copy(cluster.path("p.sh"), cluster.path("copy.sh")).unwrap();
    write(3);
    cluster.ftsp(&["run", "c.toml", "--solver=p=sh copy.sh"]).ok();

    script(&cluster, "p", "echo $TOUR # edited");
    assert_has(&cluster.ftsp(&["run", "c.toml", &flag]).exits(0).1, "the file p.sh has changed");
    write(4);
    assert_has(&cluster.ftsp(&["run", "c.toml", &flag]).refused(), "the file p.sh has changed");
    let other = cluster.ftsp(&["run", "c.toml", "--solver=p=sh copy.sh fast"]).refused();
    assert_has(&other, "the command was `sh p.sh`");
    assert_eq!(cluster.sql("SELECT count(*) FROM runs"), "3");

    // A file is also seen within a word.
    let (quoted, file) =
        ("--solver=q=sh -c 'sh copy.sh'", |seeds| campaign_of([external("q", &seeded("", seeds))]));
    cluster.write("q.toml", file(1));
    cluster.ftsp(&["run", "q.toml", quoted]).ok();
    script(&cluster, "copy", "echo $TOUR # edited");
    cluster.write("q.toml", file(2));
    assert_has(&cluster.ftsp(&["run", "q.toml", quoted]).refused(), "the file copy.sh has changed");

    cluster.campaign("submit", "c.toml");
    let _roles = (cluster.coordinator(), cluster.start(&["worker", &flag]));
    cluster.wait_for(
        "SELECT state, last_failure ~ 'p.sh has changed' FROM runs WHERE seed = 4",
        "failed|t",
    );
}

#[test]
fn of_two_versions_that_start_together_only_the_first_to_finish_counts() {
    let cluster = Cluster::new();
    cluster.submit(&campaign_of([external("p", "seeds = [1, 2]")]));
    let body =
        "touch started-$1; until [ -e started-a -a -e started-b ]; do sleep 0.1; done; echo $TOUR";
    let flag = script(&cluster, "p", body);
    let worker = |version| cluster.start(&["worker", "--threads=1", &format!("{flag} {version}")]);
    let _roles = (cluster.coordinator(), worker("a"), worker("b"));
    cluster.campaign("wait", "c");
    let runs =
        "SELECT count(DISTINCT program), bool_or(last_failure ~ 'another program') FROM runs";
    assert_eq!(cluster.sql(runs), "1|t");
}

#[test]
fn a_run_that_is_kept_from_its_core_is_marked_as_starved() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand300_1", "method = 'brkga-ql'\ntime_limit = 6"));
    let (_coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for_a_tour();
    let job = worker.job();
    signal(job, SIGSTOP);
    std::thread::sleep(std::time::Duration::from_secs(4));
    signal(job, SIGCONT);
    assert_has(&cluster.campaign("wait", "c"), "feasible, starved");
    assert_has(
        &cluster.ftsp(&["report", "c", "--out", "out"]).exits(0).1,
        "too little processor time",
    );
}

#[test]
fn threads_that_sleep_by_design_and_very_short_runs_are_not_starved() {
    let cluster = Cluster::new();
    for (method, threads, seconds, cpu_seconds, at_work, expected) in [
        ("external", 4, 10.0, 9.0, 0.0, "f"),
        ("external", 1, 10.0, 5.0, 0.0, "t"),
        ("external", 1, 0.2, 0.02, 0.0, "f"),
        ("lns", 4, 10.0, 20.0, 0.0, "t"),
        ("pbc", 8, 10.0, 14.0, 15.0, "f"),
        ("pbc", 8, 10.0, 20.0, 70.0, "t"),
    ] {
        let settings = serde_json::json!({ "method": method, "threads": threads });
        let statistics = serde_json::json!({ "tree": { "seconds": { "lp": at_work } } });
        let query =
            format!("SELECT is_starved('{settings}', 1, {seconds}, {cpu_seconds}, '{statistics}')");
        assert_eq!(cluster.sql(&query), expected, "{query}");
    }
}
