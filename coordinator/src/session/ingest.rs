//! Moves reports from NATS to Postgres. Each is acknowledged only after its commit, and storing one
//! twice changes nothing.

use std::time::{Duration, Instant};

use async_nats::jetstream::Message;
use async_nats::jetstream::consumer::PullConsumer;
use ftsp_shared::{Blame, Bus, BusError, Ending, Event, Report, Stage, codec};
use futures::TryStreamExt;
use sqlx::PgConnection;

use super::attempts::{self, Attempt};
use super::auditor::Auditor;
use super::check::{Checked, check};
use super::courier::Courier;
use super::instances::InstanceCache;
use super::set_aside::set_aside;
use super::setbacks::Setback;
use crate::database::begin_change;
use crate::{Database, Error};

/// Reports in one transaction: enough to make its commit cheap, and under 128 MiB at the very worst.
const BATCH_REPORTS: usize = 128;

/// How long a round waits for a batch to fill, and so how often an idle coordinator looks around.
const BATCH_WAIT: Duration = Duration::from_millis(200);

/// The same when nothing presses. Five rounds a second take a thirtieth of two cores from the solvers.
const CALM_BATCH_WAIT: Duration = Duration::from_secs(1);

/// With more reports than this in a batch, a queue could run dry within a calm round.
const MOST_CALM_REPORTS: usize = 32;

/// The client gives a batch up after 5 s, and drops its messages without a word.
const BATCH_TIMEOUT: Duration = Duration::from_secs(4);

/// A report, and when it came.
type Arrival = (Message, Instant);

pub struct Ingester {
    reports: PullConsumer,
    /// How many of them have arrived.
    received: u64,
    courier: Courier,
    /// Whether the batch in hand tells of a checkpoint.
    has_checkpoint: bool,
    auditor: Auditor,
    /// Whether it tells of a certificate.
    has_certificate: bool,
    instances: InstanceCache,
    /// Whether the last batch was small.
    is_calm: bool,
}

impl Ingester {
    pub async fn start(database: &Database, bus: &Bus) -> Result<Self, Error> {
        Ok(Self {
            reports: bus.reports().await?,
            received: 0,
            courier: Courier::start(database, bus).await?,
            has_checkpoint: false,
            auditor: Auditor::start(database, bus).await?,
            has_certificate: false,
            instances: InstanceCache::default(),
            is_calm: false,
        })
    }

    /// Commits a batch, and then has NATS drop it. Returns whether it reached the end of the stream.
    pub async fn ingest(&mut self, db: &mut PgConnection, may_linger: bool) -> Result<bool, Error> {
        let wait = if may_linger && self.is_calm { CALM_BATCH_WAIT } else { BATCH_WAIT };
        let batch = self.fetch(wait).await.map_err(nats)?;
        self.is_calm = batch.len() <= MOST_CALM_REPORTS;
        let Some(((last, _), others)) = batch.split_last() else { return Ok(true) };
        match self.store_all(db, &batch).await {
            Err(error) if error.is_bad_data() => self.store_each(db, &batch).await?,
            outcome => outcome?,
        }
        if std::mem::take(&mut self.has_checkpoint) {
            self.courier.summon();
        }
        if std::mem::take(&mut self.has_certificate) {
            self.auditor.summon();
        }
        for (message, _) in others {
            message.ack().await.map_err(nats)?;
        }
        last.double_ack().await.map_err(nats)?;
        Ok(last.info().map_err(nats)?.pending == 0)
    }

    /// Fails if a report may have been lost on its way, as when this process was frozen. The others
    /// must not overtake it, nor its absence pass for silence: the next session reads it again.
    async fn fetch(&mut self, wait: Duration) -> Result<Vec<Arrival>, async_nats::Error> {
        let asked = Instant::now();
        let request = self.reports.batch().max_messages(BATCH_REPORTS).expires(wait);
        let (mut messages, mut batch) = (request.messages().await?, Vec::new());
        while let Some(message) = messages.try_next().await? {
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

    async fn store_all(&mut self, db: &mut PgConnection, batch: &[Arrival]) -> Result<(), Error> {
        // One reading of each clock for the batch, or a slow statement would put starts out of order.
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
        // A ticket can be withdrawn just as a worker takes it. Its heartbeat will be answered.
        let attempt = attempts::find_or_claim(db, event.ticket, &event.worker, waited);
        let Some(attempt) = attempt.await? else {
            return Ok(());
        };
        let instance = match event.progress.tour {
            Some(_) => Some(self.instances.get(db, attempt.instance).await?),
            None => None,
        };
        let checked = match check(event, instance) {
            Ok(checked) => checked,
            Err(falsehood) => return refuse(db, &attempt, event, &falsehood).await,
        };
        if let Some(tour) = &checked.tour {
            attempt.keep_tour(db, tour).await?;
        }
        if attempt.is_live {
            self.advance(db, &attempt, &event.stage, checked).await
        } else {
            Ok(())
        }
    }

    async fn advance(
        &mut self,
        db: &mut PgConnection,
        attempt: &Attempt,
        stage: &Stage,
        Checked { tour, steps }: Checked,
    ) -> Result<(), Error> {
        if matches!(stage, Stage::Ended(Ending::Finished(result)) if !result.resumed) {
            attempt.forget_earlier_steps(db).await?;
        }
        attempt.keep_steps(db, &steps).await?;
        match (stage, tour) {
            (Stage::Checkpointed { key, seconds }, _) => {
                self.has_checkpoint = true;
                attempt.expect_checkpoint(db, *seconds, key).await
            }
            (Stage::Ended(Ending::Finished(result)), Some(tour)) => {
                self.has_certificate |= result.certificate.is_some();
                attempt.finish(db, &tour, result).await
            }
            (Stage::Ended(Ending::HandedBack), _) => attempt.give_up(db, Setback::HandedBack).await,
            (Stage::Ended(Ending::Failed(blame, reason)), _) => {
                attempt.give_up(db, Setback::Failed(*blame, reason.clone())).await
            }
            (Stage::Running | Stage::Ended(Ending::Finished(_)), _) => Ok(()),
        }
    }
}

/// Sets a false event aside. If it comes from the job's own worker, the attempt has failed.
async fn refuse(
    db: &mut PgConnection,
    attempt: &Attempt,
    event: &Event,
    falsehood: &str,
) -> Result<(), Error> {
    set_aside(db, &event.worker.name, falsehood).await?;
    if attempt.is_live {
        attempt.discredit(db).await?;
        let reason = format!("its worker sent {falsehood}");
        attempt.give_up(db, Setback::Failed(Blame::Unknown, reason)).await?;
    }
    Ok(())
}

fn nats(error: async_nats::Error) -> BusError {
    BusError::Failed(error.to_string())
}
