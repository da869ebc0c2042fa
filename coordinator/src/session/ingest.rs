//! Moves reports from NATS to Postgres. Each is acknowledged only after its commit, and storing one
//! twice changes nothing.

use std::time::{Duration, Instant};

use async_nats::jetstream::Message;
use async_nats::jetstream::consumer::PullConsumer;
use ftsp_shared::{Bus, BusError, Ending, Event, Report, Stage, Store, codec};
use futures::TryStreamExt;
use sqlx::PgConnection;
use tokio::time::timeout;

use super::attempts::{self, Attempt};
use super::check::{Checked, check};
use super::instances::InstanceCache;
use super::set_aside::set_aside;
use super::setbacks::Setback;
use crate::Error;
use crate::database::begin_change;

/// Reports in one transaction: enough to make its commit cheap, and under 128 MiB at the very worst.
const BATCH_REPORTS: usize = 128;

/// How long a round waits for a batch to fill, and so how often an idle coordinator looks around.
const BATCH_WAIT: Duration = Duration::from_millis(200);

/// The client gives a batch up after 5 s, and drops its messages without a word.
const BATCH_TIMEOUT: Duration = Duration::from_secs(4);

/// A checkpoint that is slower to fetch is skipped: Postgres would drop every session that tried.
const CHECKPOINT_TIMEOUT: Duration = Duration::from_secs(20);

pub struct Ingester {
    reports: PullConsumer,
    /// How many of them have arrived.
    received: u64,
    store: Store,
    instances: InstanceCache,
}

impl Ingester {
    pub async fn start(bus: &Bus) -> Result<Self, Error> {
        let (reports, store) = (bus.reports().await?, bus.store().await?);
        Ok(Self { reports, received: 0, store, instances: InstanceCache::default() })
    }

    /// Stores a batch. Returns whether it reached the end of the stream.
    pub async fn ingest(&mut self, db: &mut PgConnection) -> Result<bool, Error> {
        let batch = self.fetch().await.map_err(nats)?;
        // A transaction takes one checkpoint at most. A backlog of large ones can outlast any
        // round, and the next session must not have to begin it again.
        for group in batch.split_inclusive(|message| checkpoint_key(message).is_some()) {
            self.settle(db, group).await?;
        }
        let Some(last) = batch.last() else { return Ok(true) };
        Ok(last.info().map_err(nats)?.pending == 0)
    }

    /// Commits reports, and then has NATS drop them, with the checkpoint that the last one names.
    async fn settle(&mut self, db: &mut PgConnection, group: &[Message]) -> Result<(), Error> {
        let Some((last, others)) = group.split_last() else { return Ok(()) };
        match self.store_all(db, group).await {
            Err(error) if error.is_bad_data() => self.store_each(db, group).await?,
            outcome => outcome?,
        }
        for message in others {
            message.ack().await.map_err(nats)?;
        }
        last.double_ack().await.map_err(nats)?;
        if let Some(key) = checkpoint_key(last) {
            self.store.remove(&key).await?;
        }
        Ok(())
    }

    /// Fails if a report may have been lost on its way, as when this process was frozen. The others
    /// must not overtake it, nor its absence pass for silence: the next session reads it again.
    async fn fetch(&mut self) -> Result<Vec<Message>, async_nats::Error> {
        let asked = Instant::now();
        let request = self.reports.batch().max_messages(BATCH_REPORTS).expires(BATCH_WAIT);
        let (mut messages, mut batch) = (request.messages().await?, Vec::new());
        while let Some(message) = messages.try_next().await? {
            self.received += 1;
            if message.info()?.consumer_sequence != self.received {
                return Err("a report went missing".into());
            }
            batch.push(message);
        }
        if asked.elapsed() > BATCH_TIMEOUT {
            return Err("a batch of reports came too late to be whole".into());
        }
        Ok(batch)
    }

    async fn store_all(&mut self, db: &mut PgConnection, batch: &[Message]) -> Result<(), Error> {
        let mut change = begin_change(db).await?;
        for message in batch {
            match codec::decode(&message.payload) {
                Ok(Report::Event(event)) => self.store_event(&mut change, &event).await?,
                Ok(Report::Unusable { subject, reason }) => {
                    set_aside(&mut change, &subject, &reason).await?
                }
                Err(error) => set_aside(&mut change, &message.subject, &error.to_string()).await?,
            }
        }
        Ok(change.commit().await?)
    }

    /// Finds the report that Postgres will never take, and stores the others.
    async fn store_each(&mut self, db: &mut PgConnection, batch: &[Message]) -> Result<(), Error> {
        for message in batch {
            match self.store_all(db, std::slice::from_ref(message)).await {
                Err(error) if error.is_bad_data() => {
                    set_aside(db, &message.subject, &error.to_string()).await?
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    async fn store_event(&mut self, db: &mut PgConnection, event: &Event) -> Result<(), Error> {
        // A ticket can be withdrawn just as a worker takes it. Its heartbeat will be answered.
        let Some(attempt) = attempts::find_or_claim(db, event.ticket, &event.worker).await? else {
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
        &self,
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
                let data = timeout(CHECKPOINT_TIMEOUT, self.store.get(key)).await;
                match data.unwrap_or(Ok(None))? {
                    Some(data) => attempt.keep_checkpoint(db, *seconds, key, &data).await,
                    None => Ok(()),
                }
            }
            (Stage::Ended(Ending::Finished(result)), Some(tour)) => {
                attempt.finish(db, &tour, result).await
            }
            (Stage::Ended(Ending::HandedBack), _) => attempt.give_up(db, Setback::HandedBack).await,
            (Stage::Ended(Ending::Failed(reason)), _) => {
                attempt.give_up(db, Setback::Failed(reason.clone())).await
            }
            (Stage::Running | Stage::Ended(Ending::Finished(_)), _) => Ok(()),
        }
    }
}

fn checkpoint_key(message: &Message) -> Option<String> {
    let Ok(Report::Event(event)) = codec::decode(&message.payload) else { return None };
    let Stage::Checkpointed { key, .. } = event.stage else { return None };
    Some(key)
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
        attempt.give_up(db, Setback::Failed(format!("its worker sent {falsehood}"))).await?;
    }
    Ok(())
}

fn nats(error: async_nats::Error) -> BusError {
    BusError::Failed(error.to_string())
}
