//! A worker played by the test, which can say anything.

use ftsp_model::{BoundKind, Family};
use ftsp_shared::{
    Blame, Bus, Ending, Event, Heartbeat, Held, Job, Measurements, NatsAddress, Progress, Queue,
};
use ftsp_shared::{Handover, Part, Report, Stage, Step, Worker, blob, codec};

use super::{Cluster, block_on, wait_for};

/// The size of an impostor's part, which is about that of a real one of a small instance.
const PART_BYTES: usize = 16 << 10;

/// A valid and poor tour of an instance of the catalogue.
pub fn some_tour(instance: &str) -> Vec<usize> {
    let families = &ftsp_suite::catalogue::find(instance).unwrap().families;
    let visited = |family: &Family| family.members[..family.visits].to_vec();
    [0].into_iter().chain(families.iter().flat_map(visited)).collect()
}

pub struct Impostor {
    pub bus: Bus,
    pub worker: Worker,
}

impl Impostor {
    pub fn new(cluster: &Cluster, name: &str) -> Self {
        let address = NatsAddress::from(cluster.nats.url());
        let worker = Worker {
            name: name.into(),
            host: "test".into(),
            cpu_model: "none".into(),
            cores: 1,
            campaign: None,
            version: "0".into(),
            commit: None,
        };
        Self { bus: block_on(Bus::connect(&address)).unwrap(), worker }
    }

    /// The first queue that has jobs.
    pub fn queue(&self) -> Queue {
        let first = || Queue::from_subject(block_on(self.bus.waiting_subjects()).ok()?.first()?);
        wait_for("a queue", first)
    }

    /// Takes the next job, and claims it.
    pub fn take(&self) -> Job {
        let offer = wait_for("an offer", || block_on(self.bus.take(&self.queue())).ok()?);
        let job: Job = codec::decode(&offer.payload).unwrap();
        block_on(self.bus.claim(job.ticket, &self.worker)).unwrap();
        block_on(offer.double_ack()).unwrap();
        job
    }

    pub fn heartbeat(&self, held: &[Held]) -> Heartbeat {
        Heartbeat {
            worker: self.worker.clone(),
            held: held.into(),
            leaving: false,
            widest: self.worker.cores,
            capabilities: Vec::new(),
            condition: Default::default(),
            sent: Default::default(),
        }
    }

    pub fn beat(&self, held: &[Held]) {
        block_on(self.bus.beat(&self.heartbeat(held), "unheard".into())).unwrap();
    }

    pub fn fail(&self, job: &Job, blame: Blame) {
        let stage = Stage::Ended(Ending::Failed(blame, "it crashed".into()));
        self.send(&self.event(job, Progress::default(), stage));
    }

    pub fn event(&self, job: &Job, progress: Progress, stage: Stage) -> Report {
        let worker = self.worker.clone();
        Report::Event(Box::new(Event { ticket: job.ticket, worker, progress, stage }))
    }

    /// Reports a tour and the cost that it claims for it.
    pub fn improve(&self, job: &Job, tour: Vec<usize>, value: f64) {
        let steps = vec![Step { seconds: 1.0, kind: BoundKind::Upper, value }];
        let event =
            self.event(job, Progress { steps, tour: Some(tour), open_nodes: None }, Stage::Running);
        self.send(&event);
    }

    /// Reports a checkpoint that covers so many seconds, and a lower bound reached just before.
    pub fn checkpoint(&self, job: &Job, seconds: f64, value: f64) {
        let (data, store) = (seconds.to_le_bytes(), block_on(self.bus.store()).unwrap());
        let key = blob::key(&data);
        block_on(store.put(&key, &data)).unwrap();
        let steps = vec![Step { seconds: seconds - 0.5, kind: BoundKind::Lower, value }];
        let stage = Stage::Checkpointed { key, seconds };
        self.send(&self.event(job, Progress { steps, ..Progress::default() }, stage));
    }

    /// Stores a handover of parts with these bounds, and returns the report of it. The report says
    /// that no other tour of the run beats `tour`, which has that `cost`.
    pub async fn handover(
        &self,
        job: &Job,
        (tour, cost): (Vec<usize>, f64),
        bounds: &[f64],
        certificate: Option<Vec<u8>>,
    ) -> Report {
        let part = |&lower_bound: &f64| {
            let checkpoint = Vec::from_iter((0..PART_BYTES / 16).map(|_| rand::random::<u128>()));
            let checkpoint = checkpoint.into_iter().flat_map(u128::to_le_bytes).collect();
            Part { lower_bound, open_nodes: 1, checkpoint }
        };
        let parts = bounds.iter().map(part).collect();
        let (handover, mut key) = (Handover { parts, certificate }, None);
        if handover != Handover::default() {
            let bytes = blob::encode(&handover).unwrap();
            let store = self.bus.store().await.unwrap();
            store.put(key.insert(blob::key(&bytes)), &bytes).await.unwrap();
        }
        let run = Measurements { lower_bound: Some(cost), proved: true, ..Default::default() };
        let progress = Progress { tour: Some(tour), ..Progress::default() };
        self.event(job, progress, Stage::Ended(Ending::HandedOver(Box::new(run), key)))
    }

    pub fn send(&self, report: &Report) {
        block_on(self.bus.report(report)).unwrap();
    }

    pub fn finish(&self, job: &Job, tour: Vec<usize>, result: Measurements) {
        let progress = Progress { tour: Some(tour), ..Progress::default() };
        let event = self.event(job, progress, Stage::Ended(Ending::Finished(Box::new(result))));
        self.send(&event);
    }
}
