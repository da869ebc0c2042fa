//! What an attempt has yet to tell the coordinator. News merges here while it waits, so a solver is
//! never held up by NATS, messages are rate-limited, and the last bound always arrives.

use std::time::Duration;

use ftsp_shared::{BusError, Ending, Event, Progress, Report, Stage, Ticket, blob};
use parking_lot::Mutex;
use tokio::sync::Notify;

use crate::Context;

/// The time between an attempt's messages, and between tries to send one.
const REPORT_INTERVAL: Duration = Duration::from_secs(1);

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
    ending: Option<Ending>,
}

impl Outbox {
    pub fn add_progress(&self, progress: Progress) {
        self.unsent.lock().progress.merge(progress);
    }

    pub fn add_checkpoint(&self, seconds: f64, bytes: Vec<u8>) {
        self.unsent.lock().checkpoint = Some((seconds, bytes));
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
        loop {
            tokio::time::timeout(REPORT_INTERVAL, self.closed.notified()).await.ok();
            let Unsent { progress, checkpoint, ending } = std::mem::take(&mut *self.unsent.lock());
            if let Some((seconds, bytes)) = checkpoint
                && !matches!(ending, Some(Ending::Finished(_)))
            {
                match store(context, &bytes).await {
                    Ok(key) => {
                        let stage = Stage::Checkpointed { key, seconds };
                        send(context, ticket, progress.clone(), stage).await;
                    }
                    // The next one will do, and a full store must not hold up the result.
                    Err(error) => tracing::warn!("a checkpoint was not stored: {error}"),
                }
            }
            if let Some(ending) = ending {
                return send(context, ticket, progress, Stage::Ended(ending)).await;
            }
            if !progress.is_empty() {
                send(context, ticket, progress, Stage::Running).await;
            }
        }
    }
}

async fn store(context: &Context, bytes: &[u8]) -> Result<String, BusError> {
    let key = blob::key(bytes);
    context.bus.store().await?.put(&key, bytes).await.map(|()| key)
}

/// Tries until NATS has stored the event. One that cannot be encoded becomes a failure.
async fn send(context: &Context, ticket: Ticket, progress: Progress, stage: Stage) {
    let report = |progress, stage| {
        let worker = context.identity.clone();
        Report::Event(Box::new(Event { ticket, worker, progress, stage }))
    };
    let mut message = report(progress, stage);
    loop {
        match context.bus.report(&message).await {
            Ok(()) => return,
            Err(BusError::Codec(error)) => {
                let reason = format!("its report cannot be sent: {error}");
                message = report(Progress::default(), Stage::Ended(Ending::Failed(reason)));
            }
            Err(error) => tracing::debug!("a report was not sent: {error}"),
        }
        tokio::time::sleep(REPORT_INTERVAL).await;
    }
}
