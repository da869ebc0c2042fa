//! What an attempt has yet to tell the coordinator. Updates are merged here while they wait, so a solver is
//! never held up by NATS, messages are rate-limited, and the last bound always arrives.

use std::time::{Duration, Instant};

use ftsp_shared::{
    Blame, BusError, Certificate, Ending, Event, Progress, Report, Stage, Ticket, blob,
};
use parking_lot::Mutex;
use tokio::sync::Notify;

use crate::context::Context;

/// The time between an attempt's messages, and between tries to send one.
const REPORT_INTERVAL: Duration = Duration::from_secs(1);

/// A checkpoint waits until the coordinator has collected the one before, so that they come no
/// faster than they leave. After this long the coordinator must be down, and the new checkpoint
/// replaces the uncollected one.
const COLLECTION_TIMEOUT: Duration = Duration::from_secs(120);

/// The tries to store a certificate, a handover, or the last checkpoint of a job that is handed back.
const LAST_TRIES: usize = 8;

#[derive(Default)]
pub(crate) struct Outbox {
    unsent: Mutex<Unsent>,
    closed: Notify,
}

#[derive(Default)]
struct Unsent {
    progress: Progress,
    /// The running time that the latest checkpoint covers, and its bytes.
    checkpoint: Option<(f64, Vec<u8>)>,
    /// The certificate or the handover that the ending refers to.
    attachment: Option<Vec<u8>>,
    ending: Option<Ending>,
}

impl Outbox {
    pub fn add_progress(&self, progress: Progress) {
        self.unsent.lock().progress.merge(progress);
    }

    pub fn add_checkpoint(&self, seconds: f64, bytes: Vec<u8>) {
        self.unsent.lock().checkpoint = Some((seconds, bytes));
    }

    pub fn attach(&self, bytes: Vec<u8>) {
        self.unsent.lock().attachment = Some(bytes);
    }

    /// The last progress and the ending go out together, since a result must carry its tour.
    pub fn close(&self, last: Progress, ending: Ending) {
        let mut unsent = self.unsent.lock();
        unsent.progress.merge(last);
        unsent.ending = Some(ending);
        self.closed.notify_one();
    }

    /// Sends the news as it comes, until NATS has stored the ending.
    pub async fn deliver(&self, context: &Context, ticket: Ticket) {
        let mut sender = Sender { context, ticket, stored: None };
        let (mut waiting, mut attached) = (None, None);
        loop {
            tokio::time::timeout(REPORT_INTERVAL, self.closed.notified()).await.ok();
            let Unsent { progress, checkpoint, attachment, ending } =
                std::mem::take(&mut *self.unsent.lock());
            (waiting, attached) = (checkpoint.or(waiting), attachment.or(attached));
            if let Some(mut ending) = ending {
                if let Some(bytes) = attached {
                    ending = sender.store_attachment(&bytes, ending).await;
                }
                return sender.end(waiting, progress, ending).await;
            }
            let mut stage = Stage::Running;
            if waiting.is_some()
                && sender.is_ready_for_a_checkpoint().await
                && let Some(checkpoint) = waiting.take()
            {
                // A refused checkpoint is dropped, since a large one must not be sent again every second.
                stage = sender.store(&checkpoint).await.unwrap_or(stage);
            }
            if !progress.is_empty() || stage != Stage::Running {
                sender.send(progress, stage).await;
            }
        }
    }
}

struct Sender<'a> {
    context: &'a Context,
    ticket: Ticket,
    /// When the last checkpoint went into the store, and its key.
    stored: Option<(Instant, String)>,
}

impl Sender<'_> {
    async fn end(
        &mut self,
        checkpoint: Option<(f64, Vec<u8>)>,
        progress: Progress,
        ending: Ending,
    ) {
        let is_needed = matches!(ending, Ending::HandedBack | Ending::Failed(..));
        if let Some(checkpoint) = checkpoint.filter(|_| is_needed) {
            for _ in 0..LAST_TRIES {
                if let Some(stage) = self.store(&checkpoint).await {
                    self.send(progress.clone(), stage).await;
                    break;
                }
                // This waits for as long as NATS is down or has no room at all.
                self.send(progress.clone(), Stage::Running).await;
                tokio::time::sleep(REPORT_INTERVAL).await;
            }
        }
        self.send(progress, Stage::Ended(ending)).await;
    }

    /// Stores what an ending refers to. If NATS has no room for it, a result goes without its
    /// certificate, and a handover becomes a failure.
    async fn store_attachment(&self, bytes: &[u8], ending: Ending) -> Ending {
        let (key, mut cause) = (blob::key(bytes), String::new());
        for _ in 0..LAST_TRIES {
            match async { self.context.bus.store().await?.put(&key, bytes).await }.await {
                Ok(()) => return ending,
                Err(error) => {
                    self.context.health.note_refusal(&error);
                    cause = error.to_string();
                }
            }
            // This waits for as long as NATS is down or has no room at all.
            self.send(Progress::default(), Stage::Running).await;
            tokio::time::sleep(REPORT_INTERVAL).await;
        }
        let reason = format!("NATS did not take its {} bytes: {cause}", bytes.len());
        match ending {
            Ending::Finished(mut result) => {
                result.certificate = Some(Certificate::Dropped(reason));
                Ending::Finished(result)
            }
            _ => {
                Ending::Failed(Blame::Cluster, format!("its parts were not handed over: {reason}"))
            }
        }
    }

    async fn is_ready_for_a_checkpoint(&self) -> bool {
        let Some((since, key)) = &self.stored else { return true };
        let is_there = async { self.context.bus.store().await?.contains(key).await };
        since.elapsed() > COLLECTION_TIMEOUT || matches!(is_there.await, Ok(false))
    }

    /// Puts a checkpoint in the place of the one before, and returns the stage that announces it.
    async fn store(&mut self, (seconds, bytes): &(f64, Vec<u8>)) -> Option<Stage> {
        let key = blob::key(bytes);
        let replace = async {
            let store = self.context.bus.store().await?;
            store.put(&key, bytes).await?;
            if let Some((_, older)) = self.stored.replace((Instant::now(), key.clone())) {
                // If this fails, the coordinator's next sweep removes the object.
                store.remove(&older).await.ok();
            }
            Ok::<_, BusError>(())
        };
        match replace.await {
            Ok(()) => Some(Stage::Checkpointed { key, seconds: *seconds }),
            Err(error) => {
                self.context.health.note_refusal(&error);
                tracing::warn!("a checkpoint was not stored: {error}");
                None
            }
        }
    }

    /// Tries until NATS has stored the event. One that cannot be encoded becomes a failure.
    async fn send(&self, progress: Progress, stage: Stage) {
        let report = |progress, stage| {
            let worker = self.context.identity.clone();
            Report::Event(Box::new(Event { ticket: self.ticket, worker, progress, stage }))
        };
        let mut message = report(progress, stage);
        loop {
            match self.context.bus.report(&message).await {
                Ok(()) => return,
                Err(BusError::Codec(error)) => {
                    let reason = format!("its report cannot be sent: {error}");
                    let ending = Ending::Failed(Blame::Job, reason);
                    message = report(Progress::default(), Stage::Ended(ending));
                }
                Err(error) => {
                    self.context.health.note_refusal(&error);
                    tracing::debug!("a report was not sent: {error}");
                }
            }
            tokio::time::sleep(REPORT_INTERVAL).await;
        }
    }
}
