//! Carries checkpoints from NATS to Postgres, beside the session: one can take many seconds, and
//! dispatch must not wait for it.
//!
//! The session only notes that a checkpoint is arriving. Whatever makes a job's checkpoints useless
//! deletes those notes first, and a checkpoint is stored only under a lock on its note.

use std::sync::Arc;
use std::time::Duration;

use ftsp_shared::{Bus, Store};
use sqlx::{PgConnection, PgPool};
use tokio::sync::Notify;
use tokio::task::JoinSet;

use super::set_aside::set_aside;
use crate::error::within;
use crate::{Database, Error};

/// A checkpoint is dropped if it fails to arrive in this time, so many times. Its job then goes on
/// from the one before.
const TIMEOUT: Duration = Duration::from_secs(60);
const TRIES: usize = 3;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// The courier works until this is dropped.
pub struct Courier {
    summons: Arc<Notify>,
    _task: JoinSet<()>,
}

impl Courier {
    pub async fn start(database: &Database, bus: &Bus) -> Result<Self, Error> {
        let (summons, mut task) = (Arc::new(Notify::new()), JoinSet::new());
        task.spawn(work(database.pool().clone(), bus.store().await?, Arc::clone(&summons)));
        Ok(Self { summons, _task: task })
    }

    /// Says that the note of an arriving checkpoint has been committed.
    pub fn summon(&self) {
        self.summons.notify_one();
    }
}

/// Whether every checkpoint has arrived.
pub async fn is_done(db: &mut PgConnection) -> Result<bool, Error> {
    let done = sqlx::query_scalar("SELECT NOT EXISTS (SELECT FROM arriving_checkpoints)");
    Ok(done.fetch_one(db).await?)
}

async fn work(pool: PgPool, store: Store, summons: Arc<Notify>) {
    loop {
        match carry_all(&pool, &store).await {
            Ok(()) => summons.notified().await,
            // The session meets the same failure of a server, and tells of it.
            Err(error) => {
                tracing::debug!("checkpoints are waiting: {error}");
                tokio::time::sleep(RETRY_INTERVAL).await;
            }
        }
    }
}

/// Carries each job's latest checkpoint, first of the jobs that wait for theirs.
async fn carry_all(pool: &PgPool, store: &Store) -> Result<(), Error> {
    let jobs = sqlx::query_scalar(
        "SELECT array_agg(data_key ORDER BY seconds DESC)
         FROM arriving_checkpoints JOIN jobs ON id = job GROUP BY id ORDER BY state = 'pending' DESC",
    );
    let jobs: Vec<Vec<String>> = within(TIMEOUT, jobs.fetch_all(pool)).await?;
    for keys in jobs {
        for key in &keys {
            if carry_or_drop(pool, store, key).await? {
                break;
            }
        }
        within(TIMEOUT, clear_away(pool, store, &keys)).await?;
    }
    Ok(())
}

/// Returns whether the checkpoint has arrived.
async fn carry_or_drop(pool: &PgPool, store: &Store, key: &str) -> Result<bool, Error> {
    for tries_left in (0..TRIES).rev() {
        match within(TIMEOUT, carry(pool, store, key)).await {
            Ok(arrived) => return Ok(arrived),
            Err(_) if tries_left > 0 => tokio::time::sleep(RETRY_INTERVAL).await,
            Err(error) => within(TIMEOUT, give_up(pool, store, key, &error)).await?,
        }
    }
    Ok(false)
}

/// Fails unless both servers are up: an outage is no reason to drop a checkpoint.
async fn give_up(pool: &PgPool, store: &Store, key: &str, error: &Error) -> Result<(), Error> {
    store.contains(key).await?;
    set_aside(&mut *pool.acquire().await?, "a checkpoint", &error.to_string()).await
}

async fn carry(pool: &PgPool, store: &Store, key: &str) -> Result<bool, Error> {
    let Some(data) = store.get(key).await? else { return Ok(false) };
    let keep = sqlx::query(
        "WITH note AS (SELECT * FROM arriving_checkpoints WHERE data_key = $1 FOR UPDATE)
         INSERT INTO checkpoints (job, ticket, seconds, data_key, data)
         SELECT job, ticket, seconds, $1, $2 FROM note
         ON CONFLICT (job) DO UPDATE
         SET ticket = excluded.ticket, seconds = excluded.seconds, data_key = $1, data = $2",
    );
    keep.bind(key).bind(data).execute(pool).await?;
    Ok(true)
}

/// The notes go last, or their job could be offered with an object that is about to be removed.
async fn clear_away(pool: &PgPool, store: &Store, keys: &[String]) -> Result<(), Error> {
    for key in keys {
        store.remove(key).await?;
    }
    let forget = sqlx::query("DELETE FROM arriving_checkpoints WHERE data_key = ANY($1)");
    forget.bind(keys).execute(pool).await?;
    Ok(())
}
