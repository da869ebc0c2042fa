//! Moves reports from NATS to Postgres. Each is acknowledged only after its commit, and storing one
//! twice changes nothing.

use std::time::{Duration, Instant};

use async_nats::jetstream::Message;
use async_nats::jetstream::consumer::PullConsumer;
use ftsp_shared::{Blame, Bus, BusError, Ending, Event, Report, Stage, codec};
use futures::TryStreamExt;
use sqlx::PgConnection;
use tokio::time::timeout_at;

use super::attempts::{self, Attempt};
use super::background::BackgroundTask;
use super::check::{Checked, check};
use super::instances::InstanceCache;
use super::retries::Abort;
use super::set_aside::set_aside;
use super::{certificates, checkpoints, split};
use crate::database::begin_change;
use crate::{Database, Error};

/// Reports in one transaction: enough to make its commit cheap, and under 128 MiB at the very worst.
const BATCH_REPORTS: usize = 128;

/// How long a round waits for a batch to fill, and so how often an idle coordinator looks around.
const BATCH_WAIT: Duration = Duration::from_millis(200);

/// The wait while every queue has jobs and few reports come. Five rounds a second take a thirtieth of two cores from the solvers.
const QUIET_BATCH_WAIT: Duration = Duration::from_secs(1);

/// The wait while a job is split. Its workers stand idle until a round offers them the next parts.
const HURRIED_BATCH_WAIT: Duration = Duration::from_millis(40);

/// With more reports than this in a batch, a queue could run dry during the longer wait.
const MOST_QUIET_REPORTS: usize = 32;

/// When a batch is this late, NATS is asked about it. NATS 2.9.10 now and then drops a request at its
/// end without saying so.
const OVERDUE: Duration = Duration::from_millis(100);

/// A slower batch may be incomplete: NATS's client gives one up after 5 s, and silently drops its messages.
const BATCH_TIMEOUT: Duration = Duration::from_secs(4);

/// How soon the workers may need the coordinator.
#[derive(Clone, Copy)]
pub enum Pace {
    Hurried,
    Usual,
    Leisurely,
}

/// A report, and when it came.
type Arrival = (Message, Instant);

pub struct Ingester {
    reports: PullConsumer,
    /// How many of them have arrived.
    received: u64,
    checkpoint_copier: BackgroundTask,
    certificate_verifier: BackgroundTask,
    handover_copier: BackgroundTask,
    instances: InstanceCache,
    /// Whether the last batch was small.
    is_quiet: bool,
}

impl Ingester {
    pub async fn start(database: &Database, bus: &Bus) -> Result<Self, Error> {
        let (reports, pool, store) = (bus.reports().await?, database.pool(), bus.store().await?);
        Ok(Self {
            reports,
            received: 0,
            checkpoint_copier: checkpoints::start_copier(pool, &store),
            certificate_verifier: certificates::start_verifier(pool, &store),
            handover_copier: split::start_handover_copier(pool, &store),
            instances: InstanceCache::default(),
            is_quiet: false,
        })
    }

    /// Commits a batch, and then has NATS drop it. Returns whether it reached the end of the stream.
    pub async fn ingest(&mut self, db: &mut PgConnection, pace: Pace) -> Result<bool, Error> {
        let wait = match pace {
            Pace::Hurried => HURRIED_BATCH_WAIT,
            Pace::Leisurely if self.is_quiet => QUIET_BATCH_WAIT,
            Pace::Usual | Pace::Leisurely => BATCH_WAIT,
        };
        let batch = self.fetch(wait).await.map_err(nats)?;
        self.is_quiet = batch.len() <= MOST_QUIET_REPORTS;
        let Some(((last, _), others)) = batch.split_last() else { return Ok(true) };
        match self.store_all(db, &batch).await {
            Err(error) if error.is_bad_data() => self.store_each(db, &batch).await?,
            outcome => outcome?,
        }
        self.checkpoint_copier.wake_if_expecting();
        self.certificate_verifier.wake_if_expecting();
        self.handover_copier.wake_if_expecting();
        for (message, _) in others {
            message.ack().await.map_err(nats)?;
        }
        last.double_ack().await.map_err(nats)?;
        Ok(last.info().map_err(nats)?.pending == 0)
    }

    /// Fails if a report may have been lost on its way, as when this process was frozen. Later
    /// reports must not overtake it, so the session ends, and the next one reads it again.
    async fn fetch(&mut self, wait: Duration) -> Result<Vec<Arrival>, async_nats::Error> {
        let asked = Instant::now();
        let request = self.reports.batch().max_messages(BATCH_REPORTS).expires(wait);
        let (mut messages, mut batch) = (request.messages().await?, Vec::new());
        let mut overdue = asked + wait + OVERDUE;
        loop {
            let message = match timeout_at(overdue.into(), messages.try_next()).await {
                Ok(next) => next?,
                Err(_) if self.has_whole_batch().await? => None,
                Err(_) => {
                    overdue = Instant::now() + OVERDUE;
                    continue;
                }
            };
            let Some(message) = message else { break };
            self.received += 1;
            if message.info()?.consumer_sequence != self.received {
                return Err("a report went missing".into());
            }
            batch.push((message, Instant::now()));
        }
        if asked.elapsed() > BATCH_TIMEOUT {
            return Err("a batch of reports came too late to be whole".into());
        }
        Ok(batch)
    }

    /// Whether NATS has dropped the request for a batch, and all that it has sent has arrived.
    async fn has_whole_batch(&mut self) -> Result<bool, async_nats::Error> {
        let info = self.reports.info().await?;
        Ok(info.num_waiting == 0 && info.delivered.consumer_sequence == self.received)
    }

    async fn store_all(&mut self, db: &mut PgConnection, batch: &[Arrival]) -> Result<(), Error> {
        // The clock is read once for the batch. Otherwise a slow statement would put the attempts'
        // starting times out of order.
        let began = Instant::now();
        let mut change = begin_change(db).await?;
        for (message, came) in batch {
            match codec::decode(&message.payload) {
                Ok(Report::Event(event)) => {
                    self.store_event(&mut change, &event, began - *came).await?
                }
                Ok(Report::Unusable { subject, reason }) => {
                    set_aside(&mut change, &subject, &reason).await?
                }
                Err(error) => set_aside(&mut change, &message.subject, &error.to_string()).await?,
            }
        }
        Ok(change.commit().await?)
    }

    /// Finds the report that Postgres will never take, and stores the others.
    async fn store_each(&mut self, db: &mut PgConnection, batch: &[Arrival]) -> Result<(), Error> {
        for arrival @ (message, _) in batch {
            match self.store_all(db, std::slice::from_ref(arrival)).await {
                Err(error) if error.is_bad_data() => {
                    set_aside(db, &message.subject, &error.to_string()).await?
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    async fn store_event(
        &mut self,
        db: &mut PgConnection,
        event: &Event,
        waited: Duration,
    ) -> Result<(), Error> {
        // A ticket can be withdrawn just as a worker takes it. The reply to the worker's next
        // heartbeat then tells it to abandon the job.
        let attempt = attempts::find_or_claim(db, event.ticket, &event.worker, waited);
        let Some(attempt) = attempt.await? else {
            return Ok(());
        };
        let instance = match event.progress.tour {
            Some(_) => Some(self.instances.get(db, attempt.instance).await?),
            None => None,
        };
        let checked = match check(event, &attempt, instance) {
            Ok(checked) => checked,
            Err(fault) => return refuse(db, &attempt, event, &fault).await,
        };
        if let Some(tour) = &checked.tour {
            attempts::keep_tour(db, attempt.job, tour).await?;
            split::keep_tour(db, &attempt, tour).await?;
        }
        if attempt.is_live { self.advance(db, &attempt, event, checked).await } else { Ok(()) }
    }

    async fn advance(
        &mut self,
        db: &mut PgConnection,
        attempt: &Attempt,
        Event { stage, progress, .. }: &Event,
        Checked { tour, steps }: Checked,
    ) -> Result<(), Error> {
        if attempt.whole.is_some() {
            split::keep_progress(db, attempt, &steps, progress.open_nodes).await?;
        } else {
            if let Stage::Ended(Ending::Finished(run) | Ending::HandedOver(run, _)) = stage
                && !run.resumed
            {
                attempt.forget_earlier_steps(db).await?;
            }
            attempt.keep_steps(db, &steps).await?;
        }
        match (stage, tour) {
            (Stage::Checkpointed { key, seconds }, _) => {
                self.checkpoint_copier.expect_work();
                attempt.expect_checkpoint(db, *seconds, key).await
            }
            (Stage::Ended(Ending::Finished(result)), Some(tour)) => {
                // A job that was offered before its solver's first result names no version.
                if let Some(run) = &result.program
                    && let Some(difference) = attempt.difference_of(db, &run.version).await?
                {
                    let reason = format!("its label has results of another program: {difference}");
                    return attempt.give_up(db, Abort::Failed(Blame::Job, reason)).await;
                }
                if result.certificate.is_some() {
                    self.certificate_verifier.expect_work();
                }
                attempt.finish(db, &tour, result).await
            }
            (Stage::Ended(Ending::HandedOver(run, key)), Some(tour)) => {
                self.handover_copier.expect_work();
                split::expect_handover(db, attempt, &tour, run, key.as_deref()).await
            }
            (Stage::Ended(Ending::HandedBack), _) => attempt.give_up(db, Abort::HandedBack).await,
            (Stage::Ended(Ending::Failed(blame, reason)), _) => {
                attempt.give_up(db, Abort::Failed(*blame, reason.clone())).await
            }
            (Stage::Running | Stage::Ended(Ending::Finished(_) | Ending::HandedOver(..)), _) => {
                Ok(())
            }
        }
    }
}

/// Sets a false event aside. If it comes from the job's own worker, the attempt has failed.
async fn refuse(
    db: &mut PgConnection,
    attempt: &Attempt,
    event: &Event,
    fault: &str,
) -> Result<(), Error> {
    set_aside(db, &event.worker.name, fault).await?;
    if attempt.is_live {
        attempt.discredit(db).await?;
        let reason = format!("its worker sent {fault}");
        attempt.give_up(db, Abort::Failed(Blame::Unknown, reason)).await?;
    }
    Ok(())
}

fn nats(error: async_nats::Error) -> BusError {
    BusError::Failed(error.to_string())
}
