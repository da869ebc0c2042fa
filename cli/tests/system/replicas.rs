//! A cluster of three NATS servers, of which one is lost.

use async_nats::jetstream::stream::{self, ClusterInfo, RetentionPolicy};

use crate::support::*;

const REPORTS: &str = "FTSP_REPORTS";
const STREAMS: [&str; 3] = ["FTSP_JOBS", REPORTS, "FTSP_STORE"];

fn with_three_servers() -> (Cluster, Vec<Nats>) {
    let mut cluster = Cluster::new();
    let servers = Nats::cluster(&vec![Host::loopback(); 3], &cluster.path("trio"), "");
    cluster.nats.kill();
    cluster.sandbox.variables.push(("NATS_URL", Nats::urls(&servers)));
    cluster.sandbox.variables.push(("RUST_LOG", "ftsp=debug".into()));
    (cluster, servers)
}

fn has_three_copies(group: Option<ClusterInfo>) -> bool {
    group.is_some_and(|group| group.replicas.iter().filter(|peer| peer.current).count() == 2)
}

fn wait_for_three_copies(nats: &Nats) {
    for name in STREAMS {
        wait_until(name, || has_three_copies(nats.stream(name).and_then(|stream| stream.cluster)));
    }
    let reports = block_on(nats.jetstream().get_stream_no_info(REPORTS)).unwrap();
    let reader = || block_on(reports.consumer_info("coordinator")).ok()?.cluster;
    wait_until("copies of the reports' consumer", || has_three_copies(reader()));
}

fn leader_of_reports(nats: &Nats) -> usize {
    wait_for("a leader", || nats.stream(REPORTS)?.cluster?.leader?[1..].parse().ok())
}

/// The server whose log is the last to say that it leads JetStream as a whole.
fn leader_of_cluster(servers: &[Nats]) -> usize {
    let leads = |server: &Nats| {
        let log = server.process.log();
        let news = log.lines().rfind(|line| line.contains("metadata leader"));
        news.is_some_and(|line| line.contains("Self is"))
    };
    wait_for("a leader", || servers.iter().position(leads))
}

/// Has `lose` strike in the middle of a campaign, beside a job that runs throughout.
fn outlast(cluster: &Cluster, servers: &mut [Nats], lose: impl FnOnce(&mut [Nats])) {
    const JOBS: usize = 30;
    cluster.submit(&campaign("long", "rand50_2", ENDLESS));
    let holder = cluster.worker(1);
    let long_job = holder.job();
    wait_for_three_copies(&servers[0]);
    let workers = [cluster.worker(1), cluster.worker(1)];
    let short = seeded("method = 'brkga-ql'\ntime_limit = 0.2", JOBS);
    cluster.submit(&campaign("short", "rand50_1", &short));
    cluster.wait_for("SELECT count(DISTINCT worker) FROM attempts WHERE ending = 'finished'", "2");
    lose(servers);
    let runs = "SELECT state, count(*) FROM runs GROUP BY 1 ORDER BY 1";
    cluster.wait_for(runs, &format!("done|{JOBS}\nrunning|1"));
    // A claim whose receipt was lost is an attempt too, but starts no solver.
    let starts = |worker: &Process| worker.log().lines().filter(|l| l.ends_with(" starts")).count();
    assert_eq!(workers.iter().map(starts).sum::<usize>(), JOBS);
    assert!(is_alive(long_job) && starts(&holder) == 1);
}

#[test]
fn no_job_runs_twice_when_the_cluster_s_leader_dies() {
    let (cluster, mut servers) = with_three_servers();
    let _coordinator = cluster.coordinator();
    outlast(&cluster, &mut servers, |servers| servers[leader_of_cluster(servers)].kill());
}

#[test]
fn no_job_runs_twice_when_the_server_that_takes_the_reports_falls_silent() {
    let (cluster, mut servers) = with_three_servers();
    let _coordinator = cluster.coordinator();
    outlast(&cluster, &mut servers, |servers| {
        servers[leader_of_reports(&servers[0])].process.signal(SIGSTOP);
    });
}

#[test]
fn streams_that_were_there_or_were_made_while_a_server_was_down_get_their_copies() {
    let (cluster, mut servers) = with_three_servers();
    let as_in_the_first_version = stream::Config {
        name: REPORTS.into(),
        subjects: vec!["ftsp.reports".into()],
        retention: RetentionPolicy::WorkQueue,
        ..Default::default()
    };
    let jetstream = servers[0].jetstream();
    wait_for("a stream", || block_on(jetstream.create_stream(&as_in_the_first_version)).ok());
    let first = leader_of_reports(&servers[0]);
    let doctor = || cluster.ftsp(&["doctor", "--worker"]).ok();
    assert_has(&doctor(), "in the cluster trio, but 1 of 3 copies are up to date");

    let late = (first + 1) % 3;
    servers[late].process.end(SIGTERM);
    let (_coordinator, mut worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.submit(&campaign("early", "rand50_3", INSTANT));
    cluster.wait_for("SELECT state FROM runs", "done");
    assert_has(&doctor(), &format!("{} cannot be reached", servers[late].port));
    worker.end(SIGTERM);
    servers[late].restart();
    wait_for_three_copies(&servers[first]);
    assert!(!doctor().contains("warning"));

    servers[first].kill();
    let _worker = cluster.worker(1);
    cluster.submit(&campaign("late", "rand50_4", &seeded(INSTANT, 5)));
    cluster.wait_for("SELECT state, count(*) FROM runs GROUP BY 1", "done|6");
}
