//! Many jobs through many random faults: none is lost, and none is counted twice.

use std::thread::sleep;
use std::time::Duration;

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::support::*;

/// The seed of the faults, unless `FTSP_SOAK_SEED` gives another.
const SEED: u64 = 1;

/// A heuristic that always takes its time, and a proof: a job of each for each instance and seed.
const SOLVERS: [&str; 2] =
    ["method = 'brkga-ql'\ntime_limit = 0.4", "method = 'pbc'\ntime_limit = 2"];

#[derive(Clone, Copy, Debug)]
enum Part {
    Worker,
    Coordinator,
    Nats,
    Postgres,
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    Kill,
    /// Frozen, and then let go on.
    Stop,
    /// Asked to end. NATS also loses its store.
    Restart,
}

struct Soak {
    workers: [Process; 2],
    coordinator: Process,
    cluster: Cluster,
    random: SmallRng,
}

#[test]
fn short_soak() {
    soak(1, 5, Duration::from_secs(1));
}

#[test]
#[ignore = "takes several minutes: `make soak`"]
fn long_soak() {
    // The longest outage is longer than a lease.
    soak(5, 9, Duration::from_secs(20));
}

/// Each round has every fault of every part once, in random order. New jobs come before each fault.
fn soak(rounds: usize, seeds_per_fault: usize, longest_outage: Duration) {
    let seed = std::env::var("FTSP_SOAK_SEED").map_or(SEED, |seed| seed.parse().unwrap());
    let cluster = Cluster::new();
    let (workers, coordinator) = ([cluster.worker(1), cluster.worker(1)], cluster.coordinator());
    let mut soak = Soak { workers, coordinator, cluster, random: SmallRng::seed_from_u64(seed) };
    let parts = [Part::Worker, Part::Coordinator, Part::Nats, Part::Postgres];
    let kinds =
        parts.map(|part| [Fault::Kill, Fault::Stop, Fault::Restart].map(|fault| (part, fault)));
    let mut faults = kinds.concat().repeat(rounds);
    faults.shuffle(&mut soak.random);

    let results = "SELECT job, ticket, cost FROM results";
    let mut seen = String::new();
    for (index, &(part, fault)) in faults.iter().enumerate() {
        let solvers = SOLVERS.map(|solver| seeded(solver, (index + 1) * seeds_per_fault));
        soak.cluster.submit(&campaign("soak", "ftv33_1", &solvers.join("\n[[solver]]\n")));
        // Only a cluster that is at work is worth breaking.
        let before = soak.cluster.sql("SELECT count(*) FROM results");
        soak.cluster.wait_for(&format!("SELECT count(*) > {before} FROM results"), "t");
        sleep(Duration::from_millis(soak.random.random_range(0..500)));
        seen += &(soak.cluster.sql(results) + "\n");
        let outage = longest_outage.mul_f64(soak.random.random::<f64>().powi(4));
        eprintln!("seed {seed}, fault {}: {fault:?} {part:?} for {outage:.1?}", index + 1);
        soak.inflict(part, fault, outage);
    }

    let (cluster, jobs) = (&soak.cluster, faults.len() * seeds_per_fault * SOLVERS.len());
    cluster.wait_for("SELECT state, count(*) FROM runs GROUP BY 1", &format!("done|{jobs}"));
    let finished = "SELECT count(*), count(DISTINCT job) FROM attempts WHERE ending = 'finished'";
    assert_eq!(cluster.sql(finished), format!("{jobs}|{jobs}"));
    let in_the_end = cluster.sql(results);
    assert!(seen.lines().all(|result| in_the_end.lines().any(|kept| kept == result)));
    assert_eq!(cluster.sql("SELECT cost, proven_optimal FROM best_known"), "868|t");
    assert_eq!(cluster.sql("SELECT reason FROM set_aside"), "");
    let endings = cluster.sql("SELECT ending, count(*) FROM attempts GROUP BY 1 ORDER BY 1");
    println!("{jobs} jobs through {} faults; attempts by ending:\n{endings}", faults.len());
}

impl Soak {
    fn inflict(&mut self, part: Part, fault: Fault, outage: Duration) {
        let worker = self.random.random_range(0..self.workers.len());
        let cluster = &mut self.cluster;
        let process = match part {
            Part::Worker => &mut self.workers[worker],
            Part::Coordinator => &mut self.coordinator,
            Part::Nats | Part::Postgres => &mut cluster.nats.process,
        };
        match (part, fault) {
            (Part::Postgres, Fault::Stop) => cluster.postgres.signal(SIGSTOP),
            (Part::Postgres, Fault::Kill) => cluster.postgres.end(SIGKILL),
            (Part::Postgres, Fault::Restart) => cluster.postgres.end(SIGTERM),
            (_, Fault::Stop) => process.signal(SIGSTOP),
            (_, Fault::Kill) => drop(process.end(SIGKILL)),
            (_, Fault::Restart) => drop(process.end(SIGTERM)),
        }
        sleep(outage);
        match (part, fault) {
            (Part::Postgres, Fault::Stop) => cluster.postgres.signal(SIGCONT),
            (Part::Postgres, _) => cluster.postgres.restart(),
            (_, Fault::Stop) => process.signal(SIGCONT),
            (Part::Worker, _) => self.workers[worker] = cluster.worker(1),
            (Part::Coordinator, _) => self.coordinator = cluster.coordinator(),
            (Part::Nats, Fault::Kill) => cluster.nats.restart(),
            (Part::Nats, Fault::Restart) => {
                cluster.nats.wipe();
                cluster.nats.restart();
            }
        }
        cluster.wait_for("SELECT 1", "1");
    }
}
