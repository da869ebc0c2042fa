//! How many parts a second one coordinator hands out. `make bench` runs this, in a release build.

use std::cell::Cell;
use std::time::{Duration, Instant};

use ftsp_shared::{Claim, HEARTBEAT_INTERVAL, Held, Job, Queue, codec};
use futures::future::{join, join_all};
use futures::{FutureExt, StreamExt};
use tokio::time::{sleep, timeout};

use crate::benchmark::peak_megabytes;
use crate::support::*;

const WORKERS: usize = 1000;
const INSTANCE: &str = "br17_1";

/// The time that the workers get to settle, and then the time that is measured.
const WARM_UP: Duration = Duration::from_secs(40);
const MEASURED: Duration = Duration::from_secs(30);

/// What the simulated workers share.
struct Load {
    cost: f64,
    /// How long a part runs, once there are parts for all.
    part_time: Duration,
    parts: Cell<usize>,
}

/// The workers are played by this process, each on a connection of its own. They look for parts,
/// fetch them and hand them over as real ones do, but solve nothing.
#[test]
#[ignore = "a measurement: `make bench`"]
fn many_workers_on_one_job() {
    for seconds in [30, 10, 3, 1] {
        let cluster = Cluster::new();
        let solver = format!("method = 'pbc'\ntime_limit = 3600\nsplit = {WORKERS}");
        cluster.submit(&campaign("c", INSTANCE, &solver));
        let coordinator = cluster.coordinator();
        let workers =
            Vec::from_iter((0..WORKERS).map(|n| Impostor::new(&cluster, &format!("w{n}"))));
        let job = workers[0].take();
        workers[0].improve(&job, some_tour(INSTANCE), 1e9);
        cluster.wait_for_a_tour();
        let cost = cluster.sql("SELECT cost FROM best_known").parse().unwrap();
        let load = Load { cost, part_time: Duration::from_secs(seconds), parts: Cell::new(1) };
        block_on(load.run(&workers[0], &job));

        let done = || cluster.sql("SELECT parts_done FROM splits").parse::<f64>().unwrap();
        let (rate, shares) = std::thread::scope(|scope| {
            let meter = scope.spawn(|| {
                std::thread::sleep(WARM_UP);
                let (began, parts, cpu) =
                    (Instant::now(), done(), cpu_seconds(&cluster, &coordinator));
                std::thread::sleep(MEASURED);
                let (parts, after) = (done() - parts, cpu_seconds(&cluster, &coordinator));
                let seconds = began.elapsed().as_secs_f64();
                (parts / seconds, [0, 1, 2, 3].map(|at| 100.0 * (after[at] - cpu[at]) / seconds))
            });
            let work = join_all(workers.iter().map(|worker| load.work(worker)));
            block_on(async { timeout(WARM_UP + MEASURED, work).await }).unwrap_err();
            meter.join().unwrap()
        });
        let busy = 100.0 * rate * seconds as f64 / WORKERS as f64;
        let [coordinating, postgres, nats, simulating] = shares;
        println!(
            "{WORKERS} workers, parts of {seconds} s: {rate:.0} parts a second, {busy:.0} % busy; of a core, \
             the coordinator takes {coordinating:.0} %, Postgres {postgres:.0} %, NATS {nats:.0} % and the \
             workers {simulating:.0} %; coordinator {:.0} MB",
            peak_megabytes(&coordinator)
        );
        assert_eq!(cluster.sql("SELECT state, last_failure FROM runs"), "running|");
    }
}

/// Those of the coordinator, of the two servers and of this process.
fn cpu_seconds(cluster: &Cluster, coordinator: &Process) -> [f64; 4] {
    let backends = cluster.sql("SELECT pid FROM pg_stat_activity");
    let backends = backends.lines().map(|pid| pid.parse().unwrap()).collect();
    let of_process = |pid: u32| {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
        let fields = stat.rsplit(')').next().unwrap().split_whitespace();
        fields.skip(11).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum::<f64>()
    };
    [vec![coordinator.id()], backends, vec![cluster.nats.process.id()], vec![std::process::id()]]
        .map(|pids| pids.into_iter().map(of_process).sum())
}

impl Load {
    async fn work(&self, worker: &Impostor) {
        let held = Cell::new(None);
        let beat = async {
            let (inbox, mut replies) = worker.bus.inbox().await.unwrap();
            sleep(HEARTBEAT_INTERVAL.mul_f64(rand::random())).await;
            loop {
                let held = held.get().map(|ticket| Held { ticket, shared_cost: Some(self.cost) });
                worker.bus.beat(&worker.heartbeat(held.as_slice()), inbox.clone()).await.unwrap();
                sleep(HEARTBEAT_INTERVAL).await;
                while replies.next().now_or_never().is_some() {}
            }
        };
        let solve = async {
            let mut announcements = worker.bus.announcements().await.unwrap();
            loop {
                while announcements.next().now_or_never().is_some() {}
                match take(worker).await {
                    Some(job) => {
                        held.set(Some(job.ticket));
                        self.run(worker, &job).await;
                        held.set(None);
                    }
                    None => drop(timeout(HEARTBEAT_INTERVAL, announcements.next()).await),
                }
            }
        };
        join(beat, solve).await;
    }

    /// Splits a part at once while some worker lacks one. Later it ends as one part.
    async fn run(&self, worker: &Impostor, job: &Job) {
        if let Some(key) = &job.checkpoint {
            worker.bus.store().await.unwrap().get(key).await.unwrap();
        }
        let parts = if self.parts.get() < WORKERS { ftsp_shared::MOST_PARTS } else { 1 };
        self.parts.set(self.parts.get() + parts - 1);
        if parts == 1 {
            sleep(self.part_time.mul_f64(0.5 + rand::random::<f64>())).await;
        }
        let (best, bounds) = ((some_tour(INSTANCE), self.cost), vec![1.0; parts]);
        worker.bus.report(&worker.handover(job, best, &bounds, None).await).await.unwrap();
    }
}

async fn take(worker: &Impostor) -> Option<Job> {
    let queue = Queue::from_subject(worker.bus.waiting_subjects().await.ok()?.first()?)?;
    let offer = worker.bus.take(&queue).await.ok()??;
    let job: Job = codec::decode(&offer.payload).unwrap();
    let claim = worker.bus.claim(job.ticket, &worker.worker).await.ok()?;
    offer.ack().await.ok()?;
    (claim == Claim::First).then_some(job)
}
