//! Stages in NATS's object store the instances, checkpoints and parts that jobs need, and removes the rest.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use ftsp_shared::{Job, Store};
use sqlx::{Connection, PgConnection};

use crate::Error;

/// How often Postgres is pinged during a large upload, so that it does not end the idle session.
const KEEP_ALIVE: Duration = Duration::from_secs(5);

/// A job that started this long ago has fetched its data.
const FETCH_TIME: Duration = Duration::from_secs(60);

/// An object that Postgres does not know may be a checkpoint whose report is on its way. After
/// this long it counts as an orphan.
const REPORT_TIME: Duration = Duration::from_secs(30);

/// A sweep stops after this long, so that jobs can be offered. The next sweep continues it.
const SWEEP_TIME: Duration = Duration::from_millis(500);

pub struct Staging {
    store: Store,
    /// The objects that Postgres does not know, and when each was first seen.
    unknown: HashMap<String, Instant>,
}

/// The keys of the objects that a job needs.
pub fn keys(job: &Job) -> impl Iterator<Item = &String> {
    job.checkpoint.iter().chain([&job.instance])
}

impl Staging {
    pub fn new(store: Store) -> Self {
        Self { store, unknown: HashMap::new() }
    }

    /// Copies an object from Postgres to the store, unless the store has it.
    pub async fn stage(&self, db: &mut PgConnection, key: &str) -> Result<(), Error> {
        if self.store.contains(key).await? {
            return Ok(());
        }
        let data = sqlx::query_scalar(
            "SELECT data FROM instances WHERE data_key = $1
             UNION ALL SELECT data FROM checkpoints WHERE data_key = $1
             UNION ALL SELECT data FROM parts WHERE data_key = $1 LIMIT 1",
        );
        // A command may just have dropped it, with the ticket of the job that needs it.
        let Some::<Vec<u8>>(data) = data.bind(key).fetch_optional(&mut *db).await? else {
            return Ok(());
        };
        let mut put = std::pin::pin!(self.store.put(key, &data));
        loop {
            match tokio::time::timeout(KEEP_ALIVE, &mut put).await {
                Ok(outcome) => return Ok(outcome?),
                Err(_) => db.ping().await?,
            }
        }
    }

    /// Removes the objects that neither these offers nor anything in Postgres needs. Every report
    /// must have been stored. Returns whether it finished in its time.
    pub async fn sweep<'a>(
        &mut self,
        db: &mut PgConnection,
        offers: impl Iterator<Item = &'a Job>,
    ) -> Result<bool, Error> {
        let (began, offered) = (Instant::now(), HashSet::<_>::from_iter(offers.flat_map(keys)));
        let others = self.store.keys().await?.into_iter().filter(|key| !offered.contains(key));
        let unneeded = sqlx::query_as::<_, (String, bool)>(
            "SELECT key, key IN (
                 SELECT data_key FROM instances UNION SELECT data_key FROM checkpoints UNION SELECT data_key FROM parts)
             FROM unnest($1::text[]) AS stored (key)
             WHERE key NOT IN (
                 SELECT data_key FROM arriving_checkpoints
                 UNION ALL
                 SELECT data_key FROM arriving_handovers WHERE data_key IS NOT NULL
                 UNION ALL
                 SELECT data_key FROM certificates WHERE state = 'arriving'
                 UNION ALL
                 SELECT unnest(ARRAY[instances.data_key, coalesce(checkpoints.data_key, parts.data_key, '')])
                 FROM attempts JOIN jobs ON jobs.id = job JOIN instances ON instances.id = instance
                     LEFT JOIN checkpoints USING (job) LEFT JOIN parts USING (job)
                 WHERE ending IS NULL AND started_at > now() - $2)",
        );
        let unneeded = unneeded.bind(Vec::from_iter(others)).bind(FETCH_TIME).fetch_all(db).await?;
        let unknown = unneeded.iter().filter(|(_, is_known)| !is_known).map(|(key, _)| key);
        self.unknown =
            unknown.map(|k| (k.clone(), *self.unknown.get(k).unwrap_or(&began))).collect();
        for (key, _) in unneeded {
            if began.elapsed() > SWEEP_TIME {
                return Ok(false);
            }
            if self.unknown.get(&key).is_none_or(|seen| seen.elapsed() > REPORT_TIME) {
                self.store.remove(&key).await?;
            }
        }
        Ok(true)
    }
}
