//! How fast the system is, on loopback. `make bench` runs these in turn, in a release build.

use ftsp_model::BoundKind;
use ftsp_shared::{HEARTBEAT_INTERVAL, Held, Job, Measurements, Progress, Stage, Step};
use futures::future::join_all;

use crate::support::*;

const MOST_COORDINATOR_MEGABYTES: f64 = 200.0;

/// Runs a campaign on a worker with every core, and returns the coordinator's peak memory.
fn run(cluster: &Cluster, solver: &str, jobs: usize) -> f64 {
    let (coordinator, _worker) = (cluster.coordinator(), cluster.start(&["worker"]));
    cluster.wait_for("SELECT count(*) FROM workers", "1");
    cluster.submit(&campaign("c", "burma14_1", &seeded(solver, jobs)));
    cluster.campaign("wait", "c");
    assert_eq!(cluster.sql("SELECT count(*), max(attempts) FROM runs"), format!("{jobs}|1"));
    peak_megabytes(&coordinator)
}

pub fn peak_megabytes(process: &Process) -> f64 {
    let peak = proc_field(process.id(), "VmHWM").unwrap();
    peak.trim_end_matches(" kB").parse::<f64>().unwrap() * 1024.0 / 1e6
}

/// From the start of the submission to the commit of the last result.
fn wall_seconds(cluster: &Cluster) -> f64 {
    let span =
        "SELECT extract(epoch FROM max(ended_at) - min(submitted_at)) FROM attempts, campaigns";
    cluster.sql(span).parse().unwrap()
}

#[test]
#[ignore = "a measurement: `make bench`"]
fn tiny_jobs() {
    let (cluster, jobs) = (Cluster::new(), 10_000);
    let megabytes = run(&cluster, INSTANT, jobs);
    let rate = jobs as f64 / wall_seconds(&cluster);
    println!("{jobs} tiny jobs: {rate:.0} a second; coordinator {megabytes:.0} MB");
    assert!(rate >= 200.0 && megabytes < MOST_COORDINATOR_MEGABYTES);
}

#[test]
#[ignore = "a measurement: `make bench`"]
fn one_second_jobs() {
    let (cluster, cores) = (Cluster::new(), usize::from(ftsp_worker::available_cores()));
    run(&cluster, "method = 'brkga-ql'\ntime_limit = 1", 60 * cores);
    let share = |column| {
        let sum: f64 = cluster.sql(&format!("SELECT sum({column}) FROM runs")).parse().unwrap();
        100.0 * sum / (cores as f64 * wall_seconds(&cluster))
    };
    let (solving, computing) = (share("seconds"), share("cpu_seconds"));
    println!("1-second jobs: {cores} cores {solving:.1} % busy, {computing:.1} % by CPU time");
    assert!(computing >= 95.0);
}

/// The sick worker's children are killed at once, or only after its self-test would have ended.
#[test]
#[ignore = "a measurement: `make bench`"]
fn one_sick_worker_in_three() {
    for milliseconds in [0, 300] {
        let (cluster, jobs) = (Cluster::new(), 1000);
        let (_coordinator, workers) = (cluster.coordinator(), [1; 3].map(|n| cluster.worker(n)));
        cluster.wait_for("SELECT count(*) FROM workers", "3");
        let age = std::time::Duration::from_millis(milliseconds);
        let _sickness = Sickness::killer(workers[0].id(), SIGKILL, age);
        cluster.submit(&campaign(
            "c",
            "rand50_?",
            &seeded("method = 'lns'\ntime_limit = 0.4", jobs / 4),
        ));
        for done in (100..=jobs).step_by(100) {
            cluster.wait_for(&format!("SELECT count(*) >= {done} FROM results"), "t");
        }
        let attempts: usize = cluster.sql("SELECT count(*) FROM attempts").parse().unwrap();
        println!("children killed after {age:?}: {jobs} jobs done in {attempts} attempts");
        assert!(100 * (attempts - jobs) <= attempts);
    }
}

/// The workers are played by this process, each on a connection of its own, at a real one's pace.
#[test]
#[ignore = "a measurement: `make bench`"]
fn many_workers() {
    let (cluster, count, bounds) = (Cluster::new(), 200, 30);
    cluster.submit(&campaign("c", "pr1002_1", &seeded(ENDLESS, count)));
    let coordinator = cluster.coordinator();
    let workers = Vec::from_iter((0..count).map(|n| Impostor::new(&cluster, &format!("w{n}"))));
    let jobs = Vec::from_iter(workers.iter().map(Impostor::take));
    block_on(join_all(workers.iter().zip(&jobs).map(|(worker, job)| report(worker, job, bounds))));
    assert_eq!(cluster.sql("SELECT count(*) FROM workers"), count.to_string());
    for (worker, job) in workers.iter().zip(&jobs) {
        worker.finish(job, some_tour("pr1002_1"), Measurements::default());
    }
    let sent = std::time::Instant::now();
    cluster.wait_for(
        "SELECT state, attempts, count(*) FROM runs GROUP BY 1, 2",
        &format!("done|1|{count}"),
    );
    let (lag, megabytes) = (sent.elapsed().as_secs_f64(), peak_megabytes(&coordinator));
    let stored = cluster.sql("SELECT count(*) FROM bound_history WHERE kind = 'lower'");
    println!(
        "{count} workers: {stored} bounds stored, the last result after {lag:.1} s; \
         coordinator {megabytes:.0} MB"
    );
    assert_eq!(stored, (count * bounds).to_string());
    assert!(megabytes < MOST_COORDINATOR_MEGABYTES);
}

async fn report(impostor: &Impostor, job: &Job, bounds: usize) {
    let (inbox, _orders) = impostor.bus.inbox().await.unwrap();
    let heartbeat = impostor.heartbeat(&[Held { ticket: job.ticket, shared_cost: None }]);
    for second in 1..=bounds {
        tokio::time::sleep(HEARTBEAT_INTERVAL).await;
        let seconds = second as f64;
        let steps = vec![Step { seconds, kind: BoundKind::Lower, value: seconds }];
        let progress = Progress { steps, tour: Some(some_tour("pr1002_1")), open_nodes: None };
        impostor.bus.beat(&heartbeat, inbox.clone()).await.unwrap();
        impostor.bus.report(&impostor.event(job, progress, Stage::Running)).await.unwrap();
    }
}
