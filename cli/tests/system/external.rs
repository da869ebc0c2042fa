//! Users' own programs in campaigns.

use ftsp_formats::write_matrix;
use ftsp_model::{Costs, Family, Instance};

use crate::support::*;

const BURMA: &str = "burma14_1";

/// A `[[solver]]` for a program of this name.
pub fn external(program: &str, more: &str) -> String {
    format!("[[solver]]\nmethod = 'external'\nprogram = '{program}'\n{more}\n")
}

/// The flag for a shell script, in which `$TOUR` is a line with a true tour.
pub fn script(sandbox: &Sandbox, name: &str, body: &str) -> String {
    sandbox.write(
        &format!("{name}.sh"),
        format!("TOUR='{{\"tour\": {:?}}}'\n{body}\n", some_tour(BURMA)),
    );
    format!("--solver={name}=sh {name}.sh")
}

pub fn campaign_of(solvers: impl IntoIterator<Item = String>) -> String {
    format!("name = 'c'\ninstances = ['{BURMA}']\n{}", String::from_iter(solvers))
}

/// The flags for the examples. `make test` installs the packages that one of them needs.
pub fn examples() -> [String; 2] {
    let quoted =
        |path: &str| shlex::try_quote(repository(path).to_str().unwrap()).unwrap().into_owned();
    let python =
        format!("env PYTHONDONTWRITEBYTECODE=1 PYTHONPATH={} python3", quoted("target/python"));
    [("greedy", "greedy"), ("cp-sat", "cp_sat")].map(|(name, file)| {
        format!("--solver={name}={python} {}", quoted(&format!("examples/{file}.py")))
    })
}

#[test]
fn the_examples_run_beside_our_methods_on_the_one_worker_that_has_them_and_survive_its_death() {
    let (cluster, flags) = (Cluster::new(), examples());
    let ours =
        ["pbc", "lns"].map(|method| format!("[[solver]]\nmethod = '{method}'\ntime_limit = 1\n"));
    let solvers =
        [external("greedy", "time_limit = 4"), external("cp-sat", "")].into_iter().chain(ours);
    cluster.submit(&campaign_of(solvers).replace("']", "', 'br17_1']"));
    let (_coordinator, _plain) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT count(*) FROM runs WHERE state = 'done'", "4");
    let status = cluster.campaign("status", "c");
    assert_has(&status, "4 with a program or LP solver that no live worker has");
    assert_has(&status, "no live worker has the program cp-sat");

    let equipped = || cluster.start(&["worker", "--threads=1", &flags[0], &flags[1]]);
    let mut first = equipped();
    cluster.wait_for("SELECT DISTINCT state FROM runs JOIN bound_history USING (solver, instance) WHERE solver = 'greedy' AND state = 'running'", "running");
    first.end(SIGKILL);
    let _second = equipped();
    cluster.campaign("wait", "c");
    assert_eq!(cluster.sql("SELECT count(*), sum(attempts) FROM runs WHERE state = 'done'"), "8|9");
    let claim = "SELECT status, cost, lower_bound FROM runs WHERE solver = 'cp-sat' AND instance = 'br17_1'";
    assert_eq!(cluster.sql(claim), "feasible|31|31");

    cluster.ftsp(&["report", "c", "--out", "out"]).ok();
    let table = cluster.read("out/tables/comparison.csv");
    assert!(table.starts_with("instance,published,bks,proved,greedy cost,"), "{table}");
    assert!(
        table.contains("\nburma14_1,13.93,13.93,yes,")
            && table.contains("cp-sat; pbc; lns\nmean of 2,"),
        "{table}"
    );
}

#[test]
fn the_simple_example_takes_every_shape_of_route() {
    let sandbox = Sandbox::empty();
    let rows = "name,x,y,family\nA,0,0,p\nB,3,4,p\nB,3,4,q\nC,9,1,q\nD,5,5,r\n";
    for (index, shape) in
        ["depot: none", "depot: A\nend: D", "depot: none\nend: anywhere"].iter().enumerate()
    {
        sandbox.write(&format!("{index}.csv"), format!("{shape}\n{rows}"));
    }
    sandbox.write(
        "c.toml",
        campaign_of([external("greedy", "time_limit = 3")]).replace(BURMA, "*.csv"),
    );
    sandbox.ftsp(&["run", "c.toml", &examples()[0]]).ok();
}

#[test]
fn each_misdeed_fails_its_job_with_the_program_s_last_words_and_never_its_worker() {
    let cluster = Cluster::new();
    let misdeeds = [
        ("false", r#"echo '{"tour": [0, 1, 1]}'"#, "gave a false tour: node 1 is visited twice"),
        ("garbage", "echo hello", "printed `hello`"),
        ("flood", r#"yes '{"lower_bound": 1}'"#, "flooded its standard output"),
        ("endless", "cat /dev/zero", "flooded its standard output"),
        ("crash", "echo $TOUR; kill -SEGV $$", "died of SIGSEGV"),
        ("exit", "exit 3", "ended with exit code 3"),
        ("real-time", "kill -40 $$", "died of signal 40"),
        ("high-exit", "exit 139", "ended with exit code 139"),
        ("silent", "true", "ended without a tour"),
        ("misspelt", r#"echo '{"Tour": [0]}'"#, "it printed `Tour`, and no `tour`"),
        ("hang", "sleep 600", "gave no tour in"),
        (
            "greed",
            "(python3 -c 'import time; a = b\"x\" * 10**8; time.sleep(600)' &); sleep 600",
            "over its limit of 50 MiB",
        ),
    ];
    let flags = misdeeds
        .map(|(name, body, _)| script(&cluster, name, &format!("echo last words >&2; {body}")));
    let limits = |name| {
        format!("time_limit = {}\nmemory_limit = 50", if name == "hang" { 0.1 } else { 60.0 })
    };
    cluster.submit(&campaign_of(misdeeds.map(|(name, ..)| external(name, &limits(name)))));
    let arguments = Vec::from_iter(["worker"].into_iter().chain(flags.iter().map(String::as_str)));
    let (_coordinator, _worker) = (cluster.coordinator(), cluster.start(&arguments));
    cluster.wait_for("SELECT DISTINCT state FROM runs", "failed");
    for (name, _, cause) in misdeeds {
        let reason = cluster.sql(&format!("SELECT last_failure FROM runs WHERE solver = '{name}'"));
        assert!(reason.contains(cause) && reason.ends_with("It said: last words"), "{reason}");
    }
    assert_eq!(cluster.sql("SELECT DISTINCT blame, trouble FROM attempts, workers"), "job|");
}

#[test]
fn pages_that_a_program_s_processes_share_count_once_and_their_own_add_up() {
    let sandbox = Sandbox::new();
    let program = "import os, sys, time
table = b'x' * (60 << 20)
for _ in range(5):
    if os.fork() == 0: break
own = b'y' * (int(sys.argv[1]) << 20)
time.sleep(float(sys.argv[2]))";
    sandbox.write("forks.py", program);
    let programs = [("sharing", "0 2"), ("copying", "40 600")];
    let flags = programs.map(|(name, arguments)| {
        script(&sandbox, name, &format!("echo $TOUR; exec python3 forks.py {arguments}"))
    });
    let limits = "time_limit = 60\nmemory_limit = 200";
    sandbox.write("c.toml", campaign_of(programs.map(|(name, _)| external(name, limits))));
    let (_, message) = sandbox.ftsp(&["run", "c.toml"]).args(flags).exits(1);
    assert_has(&message, "over its limit of 200 MiB");
    let runs =
        "SELECT solver, state, peak_memory_bytes >> 20 BETWEEN 60 AND 100 FROM runs ORDER BY 1";
    assert_eq!(sandbox.csv(runs), "copying,failed,\nsharing,done,true");
}

#[test]
fn a_program_s_bound_is_its_claim_and_stops_no_other_job() {
    let cluster = Cluster::new();
    let best: serde_json::Value = cluster.ftsp(&["solve", BURMA, "--json"]).ok().parse().unwrap();
    let line = serde_json::json!({ "tour": best["tour"], "lower_bound": best["cost"] });
    let flag = script(&cluster, "sure", &format!("cat > request; env > variables; echo '{line}'"));
    let solvers = [
        external("sure", "seeds = [7]\ntime_limit = 9"),
        "[[solver]]\nmethod = 'lns'\ntime_limit = 3".into(),
    ];
    cluster.write("c.toml", format!("share_bounds = true\n{}", campaign_of(solvers)));
    let printed = cluster
        .ftsp(&["run", "c.toml", &flag])
        .env("PGPASSWORD", "secret")
        .env("MINE", "kept")
        .ok();
    assert_has(&printed, "feasible, bound claimed");
    assert_eq!(cluster.sql("SELECT lower_bound, proven_optimal FROM best_known"), "|f");
    assert_eq!(
        cluster.sql("SELECT status, gap_percent, seconds >= 3 FROM runs ORDER BY solver"),
        "feasible||t\nfeasible|0|f"
    );

    let (request, variables) = (cluster.read("request"), cluster.read("variables"));
    let problem: serde_json::Value = request.parse().unwrap();
    assert_eq!(
        (request.lines().count(), problem["seed"].as_u64(), problem["time_limit"].as_f64()),
        (1, Some(7), Some(9.0))
    );
    assert!(!request.contains("burma") && problem["costs"][13][13] == 0.0);
    assert!(
        variables.contains("MINE=kept")
            && !["secret", "postgres", "nats:"].iter().any(|word| variables.contains(word))
    );
}

#[test]
fn a_tour_that_only_sums_lower_keeps_the_time_of_its_equal() {
    let cluster = Cluster::new();
    let legs = vec![0.0, 0.1, 0.3, 0.1, 0.0, 0.2, 0.3, 0.2, 0.0];
    let triangle = Instance::new(Costs::Matrix(legs), Family::consecutive([(2, 2)])).unwrap();
    let mut file = Vec::new();
    write_matrix(&mut file, &triangle).unwrap();
    cluster.write("triangle.txt", file);
    let body = r#"echo '{"tour": [0, 1, 2]}'; sleep 1; echo '{"tour": [0, 2, 1]}'"#;
    let flag = script(&cluster, "p", body);
    cluster.write("c.toml", campaign_of([external("p", "")]).replace(BURMA, "triangle.txt"));
    cluster.ftsp(&["run", "c.toml", &flag]).ok();
    let times = "SELECT value, history.seconds = seconds_to_best
        FROM bound_history AS history, runs ORDER BY value DESC";
    assert_eq!(cluster.sql(times), "0.6000000000000001|t\n0.6|f");
}

#[test]
fn nothing_outlives_a_job_that_ends_reaches_its_limit_or_loses_its_worker() {
    for (rest, limit, is_killed) in
        [("", 600, false), ("sleep 600", 2, false), ("sleep 600", 600, true)]
    {
        let cluster = Cluster::new();
        let daemon = "(setsid sh -c 'echo $$ > daemon; exec sleep 600' &); while [ ! -s daemon ]; do sleep 0.1; done";
        let flag = script(&cluster, "p", &format!("{daemon}; echo $TOUR; {rest}"));
        cluster.submit(&campaign_of([external("p", &format!("time_limit = {limit}"))]));
        let (_coordinator, worker) = (cluster.coordinator(), cluster.start(&["worker", &flag]));
        if is_killed {
            cluster.wait_for_a_tour();
            signal(worker.job(), SIGKILL);
            worker.signal(SIGKILL);
            wait_until("the daemon to end", || {
                !is_alive(cluster.read("daemon").trim().parse().unwrap())
            });
        } else {
            cluster.campaign("wait", "c");
            assert!(!is_alive(cluster.read("daemon").trim().parse().unwrap()));
        }
    }
}

#[test]
fn a_campaign_holds_no_command_and_a_machine_runs_only_what_it_is_given() {
    let sandbox = Sandbox::new();
    let run = |solver: String, flags: &[&str]| {
        sandbox.write("c.toml", campaign_of([solver]));
        sandbox.ftsp(&["run", "c.toml"]).args(flags).refused()
    };
    assert_has(&run(external("touch x", ""), &[]), "must be a name, never a command");
    assert_has(&run(external("true", ""), &[]), "this machine has no program true");
    assert_has(&run(external("p", ""), &["--solver=p=./none"]), "./none is not a program");
    assert_has(&run(external("p", ""), &["--solver=p=true", "--solver=p=false"]), "two commands");
    assert_has(&sandbox.ftsp(&["solve", BURMA, "--method=external"]).refused(), "invalid value");
}

#[test]
fn a_program_gets_its_parameters_and_coordinates_and_its_statistics_and_log_are_kept() {
    let sandbox = Sandbox::empty();
    sandbox.write("costs.csv", ",A,B\nA,0,5\nB,7,0\n");
    sandbox.write("places.csv", "matrix: costs.csv\nname,x,y\nA,1,2\nB,3,4\n");
    let program = r#"import json, sys
problem = json.loads(input())
print(json.dumps({"tour": [0, 1], "steps": 1, "vast": "x" * 70000, "nul": "\0"}))
print(json.dumps({"steps": 2, "got": problem["parameters"], "at": problem["coordinates"]}))
print("noise\n" * 2000 + "the end", end="", file=sys.stderr)"#;
    sandbox.write("p.py", program);
    let solver = external("p", "parameters.Code = '007'\ngrid.T = [-1, 0.5]\nseeds = '1..2'");
    sandbox.write("c.toml", campaign_of([solver]).replace(BURMA, "places.csv"));
    sandbox.ftsp(&["run", "c.toml", "--solver=p=python3 p.py"]).ok();
    let query = "SELECT solver, statistics -> 'program' AS own, right(log, 13) AS log, length(log)
                 FROM runs WHERE seed = 2 ORDER BY settings #> '{parameters,T}'";
    let rows: serde_json::Value =
        sandbox.ftsp(&["sql", "--format=json", query]).ok().parse().unwrap();
    let own = serde_json::json!({ "steps": 2, "got": { "Code": "007", "T": -1 }, "at": [[1.0, 2.0], [3.0, 4.0]] });
    assert_eq!(
        rows[0],
        serde_json::json!({ "solver": "p T=-1", "own": own, "log": "noise\nthe end", "length": 4096 })
    );
    assert_eq!(rows[1]["own"]["got"]["T"], 0.5);
}
