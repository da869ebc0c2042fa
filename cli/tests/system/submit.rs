//! What submitting a campaign again changes, and what it may not.

use ftsp_coordinator::Tuning;
use ftsp_suite::catalogue::Tsplib;

use crate::support::*;

const SNAPSHOT: &str = "SELECT * FROM jobs, campaigns, solvers ORDER BY jobs.id";

#[test]
fn a_file_adds_only_its_new_jobs_and_cannot_change_what_has_run() {
    let cluster = Cluster::new();
    let first = campaign("c", "rand50_1", &seeded(INSTANT, 2));
    assert_has(&cluster.submit(&first), "2 new jobs, 2 in all");
    cluster.ftsp(&["run", "campaign.toml"]).ok();
    let stored = cluster.sql(SNAPSHOT);
    assert_has(&cluster.submit(&first), "0 new jobs, 2 in all");
    assert_eq!(cluster.sql(SNAPSHOT), stored);

    let more = campaign("c", "rand50_[12]", &seeded(INSTANT, 3));
    for (changed, cause) in [
        (more.clone() + "time_limit = 5", "line 7: solver brkga-ql has finished or running jobs"),
        (more.clone() + "time_limit = 'nodes'", "time_limit 60.0, so it cannot become nodes"),
        (more.replace("target = 1e12", ""), "cannot become unset"),
        (
            format!("share_bounds = true\n{more}"),
            "line 1: campaign c has started with share_bounds = false",
        ),
    ] {
        cluster.write("changed.toml", changed);
        assert_has(&cluster.ftsp(&["campaign", "submit", "changed.toml"]).refused(), cause);
    }
    assert_eq!(cluster.sql(SNAPSHOT), stored);
    assert_eq!(cluster.sql("SELECT name FROM instances"), "rand50_1");

    assert_has(&cluster.submit(&more), "4 new jobs, 6 in all");
    assert_eq!(
        cluster.sql("SELECT state, count(*) FROM runs GROUP BY 1 ORDER BY 1"),
        "done|2\npending|4"
    );
}

#[test]
fn an_instance_is_known_by_its_content() {
    let cluster = Cluster::new();
    cluster.ftsp(&["generate", "ftv33", "--out", "."]).ok();
    cluster.write("mine.tsp", cluster.read("ftv33_2.tsp"));
    cluster.submit(&campaign("copy", "mine.tsp", INSTANT));
    assert_eq!(
        cluster.sql("SELECT instance, published_cost, provenance FROM best_known"),
        "ftv33_2|401|optimum"
    );

    for cost in [3, 4, 4] {
        cluster.write("depot.txt", format!("1 1 1\n1\n1\n0 {cost}\n{cost} 0\n"));
        cluster.submit(&campaign("edited", "depot.txt", INSTANT));
    }
    let names = "SELECT instance ~ '^depot@[0-9a-f]{8}$' FROM runs WHERE campaign = 'edited' ORDER BY instance";
    assert_eq!(cluster.sql(names), "f\nt");
}

#[test]
fn a_tour_is_told_in_the_names_that_its_file_had_last() {
    let cluster = Cluster::new();
    cluster.write("odd.toml", odd_campaign(&cluster));
    cluster.ftsp(&["run", "odd.toml"]).ok();
    let file = write_odd_instance(&cluster);
    cluster.write(&file, cluster.read(&file).replace("Dock", "Gate"));
    assert_has(&cluster.campaign("submit", "odd.toml"), "0 new jobs");
    assert_has(&cluster.ftsp(&["best", ODD_INSTANCE]).ok(), "Gate > ");
}

#[test]
fn the_example_campaigns_are_valid_and_the_thesis_s_is_whole() {
    let cluster = Cluster::new();
    for file in repository("campaigns").read_dir().unwrap() {
        let path = file.unwrap().path();
        if path.ends_with("tune-brkga.toml") {
            Tuning::read(&path, &Tsplib::at(cluster.path("data/tsplib"))).unwrap();
        } else {
            cluster.campaign("submit", path.to_str().unwrap());
        }
    }
    let jobs = "SELECT method, threads, count(*), max((settings -> 'time_limit')::float8)
                FROM runs WHERE campaign = 'thesis' GROUP BY 1, 2 ORDER BY 1";
    assert_eq!(cluster.sql(jobs), "brkga-ql|1|1850|1002\npbc|8|185|10800");
    assert_has(&cluster.ftsp(&["campaign", "list"]).ok(), "2035");
    assert_has(&cluster.ftsp(&["campaign", "status", "theses"]).refused(), "no campaign is named");
}
