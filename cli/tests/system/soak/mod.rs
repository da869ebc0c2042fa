//! Many jobs through many random faults: none is lost, none is counted twice, and no tour is lost.

mod faults;
mod network;
mod site;
mod split_jobs;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::process::Command;
use std::str::FromStr;
use std::thread::sleep;
use std::time::{Duration, Instant};

use faults::{Fault, Part};
use network::Network;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use site::Site;
use split_jobs::SplitJobs;

use crate::support::*;

/// Tells a copy of the long soak that it has a network namespace to itself, and its one seed.
const ISOLATED: &str = "FTSP_SOAK_ISOLATED";

/// A heuristic that always takes its time, and a proof: a job of each for each seed.
const SOLVERS: [&str; 2] =
    ["method = 'brkga-ql'\ntime_limit = 0.4", "method = 'pbc'\ntime_limit = 2"];

/// A job that lasts long enough for a checkpoint, on an instance whose best tour keeps improving.
const LONGER: (&str, &str) = ("a280_1", "method = 'pbc'\ntime_limit = 1.5");
const FAULTS_PER_LONGER_JOB: usize = 6;

const RESULTS: &str = "SELECT job, ticket, cost FROM results";

/// The time between new jobs during an outage, which would otherwise find the cluster idle.
const SUBMISSION_INTERVAL: Duration = Duration::from_secs(5);

struct Plan {
    seed: u64,
    faults: Vec<Fault>,
    /// The seeds that each submission adds.
    batch: usize,
    /// The seconds of an outage. Most are short.
    outage: Range<f64>,
}

#[test]
fn short_soak() {
    for seed in seeds() {
        let mut cluster = Cluster::new();
        let plan = Plan { seed, faults: Fault::of_processes(), batch: 2, outage: 0.0..1.0 };
        soak(Site::on_loopback(&mut cluster), &cluster, plan);
    }
}

#[test]
#[ignore = "takes many minutes, and needs root: `make soak`"]
fn long_soak() {
    // It installs TSPLIB while there is a way out.
    let sandbox = Sandbox::new();
    let Ok(seed) = std::env::var(ISOLATED) else { return run_side_by_side() };
    let plan = Plan {
        seed: seed.parse().unwrap(),
        faults: Fault::all().repeat(variable("FTSP_SOAK_ROUNDS", 3)),
        batch: 1,
        // The longest is longer than a lease.
        outage: 1.0..25.0,
    };
    let (network, mut cluster) = (Network::new(&sandbox.path("")), Cluster::new());
    soak(Site::on(network, &mut cluster, variable("FTSP_SOAK_SERVERS", 1)), &cluster, plan);
}

fn variable<T: FromStr>(name: &str, default: T) -> T {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is not valid"));
    std::env::var(name).map_or(default, parse)
}

fn seeds() -> Vec<u64> {
    let list = variable("FTSP_SOAK_SEED", "1".to_string());
    list.split(',').map(|seed| seed.parse().expect("FTSP_SOAK_SEED is a list of numbers")).collect()
}

/// Runs the long soak again for each seed.
fn run_side_by_side() {
    let copies = Vec::from_iter(seeds().into_iter().map(|seed| {
        let mut copy = Command::new(std::env::current_exe().unwrap());
        copy.args(["--ignored", "--nocapture", "--exact", "soak::long_soak"]);
        (seed, network::isolated(copy.env(ISOLATED, seed.to_string())).spawn().unwrap())
    }));
    let failed = copies
        .into_iter()
        .filter_map(|(seed, mut copy)| (!copy.wait().unwrap().success()).then_some(seed));
    assert_eq!(Vec::from_iter(failed), [0; 0], "these seeds failed");
}

/// The faults come in random order. New jobs come before each, and while it lasts.
fn soak(mut site: Site, cluster: &Cluster, Plan { seed, mut faults, batch, outage }: Plan) {
    let mut random = SmallRng::seed_from_u64(seed);
    faults.shuffle(&mut random);
    let (mut seen, mut work) = (Seen::default(), Work { cluster, batch, seeds: 0, longer: 0 });
    let (mut split_jobs, mut recoveries) = (SplitJobs::new(cluster), Vec::new());
    let mut planned_end = Instant::now();
    for (index, fault) in faults.iter().enumerate() {
        seen.look(cluster);
        if index % FAULTS_PER_LONGER_JOB == 0 {
            work.add_a_longer_job();
        }
        let [now, last_job] =
            ["SELECT now()", "SELECT max(id) FROM jobs"].map(|it| cluster.sql(it));
        work.add_a_batch();
        // Only a cluster that has recovered, and is at work, is worth breaking.
        wait_for_an_attempt(cluster, &format!("started_at > '{now}'"));
        recoveries.push(planned_end.elapsed().as_secs_f64());
        wait_for_an_attempt(cluster, &format!("job > {last_job}"));
        let phase = split_jobs.wait_for_a_phase(&mut random);
        let seconds = outage.start + (outage.end - outage.start) * random.random::<f64>().powi(4);
        eprintln!(
            "seed {seed}: at work after {:.1} s; fault {}: {fault:?} for {seconds:.1} s, {phase}",
            recoveries[index],
            index + 1
        );
        // A submission may wait for a frozen coordinator, so the fault must not wait for it.
        std::thread::scope(|scope| {
            let (work, planned_end) = (&mut work, &mut planned_end);
            let meanwhile = move || {
                let length = Duration::from_secs_f64(seconds);
                let end = Instant::now() + length;
                *planned_end = end;
                if !matches!(fault, Fault::Process(Part::Postgres, _)) {
                    scope.spawn(move || work.add_batches_until(end));
                }
                sleep(length);
            };
            fault.inflict(&mut site, cluster, meanwhile, &mut random);
        });
    }

    let jobs = work.seeds * SOLVERS.len() + work.longer + split_jobs.count;
    split_jobs.set_gate(true);
    // One wait for each few, so that the deadline is not that of the whole backlog.
    for done in (0..jobs).step_by(20) {
        cluster.wait_for(&format!("SELECT count(*) >= {done} FROM results"), "t");
    }
    cluster.wait_for("SELECT state, count(*) FROM runs GROUP BY 1", &format!("done|{jobs}"));
    let finished = "SELECT count(*), count(DISTINCT job) FROM attempts WHERE ending = 'finished' AND NOT of_part";
    assert_eq!(cluster.sql(finished), format!("{jobs}|{jobs}"));
    let split = split_jobs.assert_all_proved();
    seen.look(cluster);
    assert_eq!(seen.results.len(), jobs);
    assert_tours_are_kept(cluster, &seen);
    assert_eq!(cluster.sql("SELECT reason FROM set_aside"), "");
    let endings = cluster.sql("SELECT count(*), ending FROM attempts GROUP BY 2 ORDER BY 2");
    let endings = endings.replace('|', " ").replace('\n', ", ");
    println!("seed {seed}: {jobs} jobs through {} faults; attempts: {endings}", faults.len());
    recoveries.sort_by(f64::total_cmp);
    let [median, longest] = [faults.len() / 2, faults.len() - 1].map(|rank| recoveries[rank]);
    println!(
        "seed {seed}: {split}; at work again after {median:.1} s in the median, {longest:.1} s at most"
    );
}

fn wait_for_an_attempt(cluster: &Cluster, condition: &str) {
    let query = format!("SELECT EXISTS (SELECT FROM attempts WHERE {condition})");
    wait_until(&query, || cluster.try_sql(&query).is_ok_and(|exists| exists == "t"));
}

/// The two campaigns, which grow by seeds.
struct Work<'a> {
    cluster: &'a Cluster,
    batch: usize,
    seeds: usize,
    longer: usize,
}

impl Work<'_> {
    fn add_a_batch(&mut self) {
        self.seeds += self.batch;
        let solvers = SOLVERS.map(|solver| seeded(solver, self.seeds)).join("\n[[solver]]\n");
        self.cluster.submit(&campaign("soak", "ftv33_1", &solvers));
    }

    fn add_batches_until(&mut self, end: Instant) {
        while Instant::now() < end {
            self.add_a_batch();
            sleep(end.saturating_duration_since(Instant::now()).min(SUBMISSION_INTERVAL));
        }
    }

    fn add_a_longer_job(&mut self) {
        self.longer += 1;
        self.cluster.submit(&campaign("longer", LONGER.0, &seeded(LONGER.1, self.longer)));
    }
}

/// What the database has shown so far, none of which may be taken back.
#[derive(Default)]
struct Seen {
    results: BTreeSet<String>,
    best_costs: BTreeMap<String, f64>,
}

impl Seen {
    fn look(&mut self, cluster: &Cluster) {
        let results = BTreeSet::from_iter(cluster.sql(RESULTS).lines().map(String::from));
        assert_eq!(self.results.difference(&results).next(), None, "a result has changed");
        let best = cluster.sql("SELECT instance, cost FROM best_known WHERE cost IS NOT NULL");
        let rows = best.lines().map(|row| row.split_once('|').unwrap());
        let best_costs = BTreeMap::from_iter(rows.map(|(i, c)| (i.into(), c.parse().unwrap())));
        for (instance, before) in &self.best_costs {
            assert!(best_costs[instance] <= *before, "the best tour of {instance} is lost");
        }
        *self = Self { results, best_costs };
    }
}

/// No run has reported a tour that beats the best one, which is there and has its cost.
fn assert_tours_are_kept(cluster: &Cluster, seen: &Seen) {
    let better = "SELECT count(*)
        FROM (SELECT job, cost FROM results
              UNION SELECT job, value FROM improvements WHERE kind = 'upper') AS tours
        JOIN named_jobs ON id = job JOIN records USING (hash) WHERE exceeds(records.cost, tours.cost)";
    assert_eq!(cluster.sql(better), "0");
    for instance in ["ftv33_1", LONGER.0] {
        cluster.ftsp(&["best", instance, "--out", "best.json"]).ok();
        let verdict = cluster.ftsp(&["check", instance, "best.json"]).ok();
        let cost: f64 = verdict.split_whitespace().last().unwrap().parse().unwrap();
        assert!((cost - seen.best_costs[instance]).abs() < 0.01, "{verdict}");
    }
    let proof = "SELECT cost, proven_optimal FROM best_known WHERE instance = 'ftv33_1'";
    assert_eq!(cluster.sql(proof), "868|t");
}
