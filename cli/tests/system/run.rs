//! `ftsp run`, on private servers.

use crate::support::*;

const BOTH_METHODS: &str = "name = 'c'
instances = ['burma14_*']
[[solver]]
method = 'pbc'
[[solver]]
method = 'brkga-ql'
iterations = 5
seeds = [1, 2]
";

/// The keepers of a sandbox's servers, and the servers.
pub fn servers(sandbox: &Sandbox) -> Vec<u32> {
    let keepers = processes_naming(sandbox.path("data").to_str().unwrap());
    keepers.iter().flat_map(|&keeper| children(keeper)).chain(keepers.clone()).collect()
}

#[test]
fn a_campaign_runs_once_and_shows_its_results_beside_the_published_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", BOTH_METHODS);
    let (results, log) = sandbox.ftsp(&["run", "c.toml"]).exits(0);
    assert!(!log.contains("WARN"), "{log}");
    let proof = Vec::from_iter(results.lines().nth(2).unwrap().split_whitespace());
    assert_eq!(
        proof[..8],
        ["burma14_1", "pbc", "1/1", "13.93", "13.93", "13.93", "0.00", "optimal"]
    );
    assert_eq!(proof[9..], ["13.93", "file"]);
    assert_eq!(servers(&sandbox), [0; 0]);

    assert_eq!(sandbox.ftsp(&["run", "c.toml"]).ok(), results);
    assert_eq!(sandbox.csv("SELECT state, attempts, count(*) FROM runs GROUP BY 1, 2"), "done,1,9");
    assert_has(&sandbox.ftsp(&["best", "burma14_3"]).ok(), "\ntour  0 ");
}

#[test]
fn after_kill_9_no_process_is_left_and_the_same_command_resumes() {
    let sandbox = Sandbox::new();
    let solver = seeded("method = 'brkga-ql'\ntime_limit = 0.5", 12);
    sandbox.write("c.toml", campaign("c", "rand50_1", &solver));
    let mut run = sandbox.start(&["run", "c.toml", "--threads", "1"]);
    let finished = "SELECT seed, ended_at FROM runs WHERE state = 'done' ORDER BY ended_at LIMIT 1";
    let first = wait_for("a result", || Some(sandbox.csv(finished)).filter(|row| !row.is_empty()));
    let started = [servers(&sandbox), children(run.id())].concat();
    run.end(SIGKILL);
    wait_until("every process to end", || !started.iter().any(|&pid| is_alive(pid)));

    assert_has(&sandbox.ftsp(&["run", "c.toml"]).ok(), "12/12");
    assert_eq!(sandbox.csv(finished), first);
}

#[test]
fn ctrl_c_hands_the_jobs_back_and_a_later_run_of_another_campaign_leaves_them() {
    let sandbox = Sandbox::new();
    sandbox.write("long.toml", campaign("long", "rand50_1", ENDLESS));
    let mut run = sandbox.start(&["run", "long.toml"]);
    run.wait_for_log("1 running");
    assert_has(&run.log(), "left if each runs to its limit");
    assert_eq!(run.end(SIGINT), Some(1));
    assert_has(&run.log(), "run it again to resume");

    sandbox.write("short.toml", campaign("short", "rand50_1", INSTANT));
    sandbox.ftsp(&["run", "short.toml", "--threads", "1"]).ok();
    let runs = sandbox.csv("SELECT campaign, state, attempts FROM runs ORDER BY 1");
    assert_eq!(runs, "long,pending,1\nshort,done,1");
}

#[test]
fn a_bad_campaign_is_refused_with_file_line_and_cause_and_nothing_is_stored() {
    let sandbox = Sandbox::new();
    sandbox.write("infeasible.txt", "2 1 3\n2\n3\n0 1 2\n1 0 3\n2 3 0\n");
    for (old, new, message) in [
        ("iterations", "iteratons", "c.toml, line 7: unknown key `iteratons`"),
        ("'burma14_*'", "'burma14_*', 'infeasible.txt'", "infeasible.txt, line 3: "),
        ("iterations = 5", "threads = 4000", "c.toml, line 7: solver brkga-ql needs 4000 threads"),
    ] {
        sandbox.write("c.toml", BOTH_METHODS.replace(old, new));
        assert_has(&sandbox.ftsp(&["run", "c.toml"]).refused(), message);
    }
    assert_eq!(sandbox.csv("SELECT name FROM campaigns UNION SELECT name FROM instances"), "");
}
