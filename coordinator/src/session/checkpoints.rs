//! Copies checkpoints from NATS to Postgres in a background task. One copy can take many seconds,
//! and dispatch must not wait for it.
//!
//! The session only adds a row to `arriving_checkpoints`. Any change that makes a job's checkpoints
//! useless deletes those rows first, and a checkpoint is stored only under a lock on its row.

use std::time::Duration;

use ftsp_shared::Store;
use sqlx::{PgConnection, PgPool};

use super::background::BackgroundTask;
use super::set_aside::set_aside;
use crate::Error;
use crate::error::within;

/// A checkpoint is dropped after `TRIES` copies of it have failed or timed out. Its job then resumes
/// from the previous checkpoint.
const TIMEOUT: Duration = Duration::from_secs(60);
const TRIES: usize = 3;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// Starts the task. Wake it after committing a row of `arriving_checkpoints`.
pub fn start_copier(pool: &PgPool, store: &Store) -> BackgroundTask {
    BackgroundTask::spawn((pool.clone(), store.clone()), |(pool, store)| async move {
        copy_all(&pool, &store).await.map(|()| false)
    })
}

/// Whether every checkpoint has arrived, and every handover.
pub async fn have_all_arrived(db: &mut PgConnection) -> Result<bool, Error> {
    let done = sqlx::query_scalar(
        "SELECT NOT EXISTS (SELECT FROM arriving_checkpoints UNION ALL SELECT FROM arriving_handovers)",
    );
    Ok(done.fetch_one(db).await?)
}

/// Copies each job's latest checkpoint. Pending jobs come first, since they cannot be offered before.
async fn copy_all(pool: &PgPool, store: &Store) -> Result<(), Error> {
    let jobs = sqlx::query_scalar(
        "SELECT array_agg(data_key ORDER BY seconds DESC)
         FROM arriving_checkpoints JOIN jobs ON id = job GROUP BY id ORDER BY state = 'pending' DESC",
    );
    let jobs: Vec<Vec<String>> = within(TIMEOUT, jobs.fetch_all(pool)).await?;
    for keys in jobs {
        for key in &keys {
            if copy_or_drop(pool, store, key).await? {
                break;
            }
        }
        within(TIMEOUT, remove_all(pool, store, &keys)).await?;
    }
    Ok(())
}

/// Returns whether the checkpoint has arrived.
async fn copy_or_drop(pool: &PgPool, store: &Store, key: &str) -> Result<bool, Error> {
    for tries_left in (0..TRIES).rev() {
        match within(TIMEOUT, copy(pool, store, key)).await {
            Ok(arrived) => return Ok(arrived),
            Err(_) if tries_left > 0 => tokio::time::sleep(RETRY_INTERVAL).await,
            Err(error) => within(TIMEOUT, give_up(pool, store, key, &error)).await?,
        }
    }
    Ok(false)
}

/// Records that a checkpoint was dropped. It fails during an outage of either server, and the
/// checkpoint is then tried again.
async fn give_up(pool: &PgPool, store: &Store, key: &str, error: &Error) -> Result<(), Error> {
    store.contains(key).await?;
    set_aside(&mut *pool.acquire().await?, "a checkpoint", &error.to_string()).await
}

async fn copy(pool: &PgPool, store: &Store, key: &str) -> Result<bool, Error> {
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

/// Removes the objects, and then their rows. In the other order, a job could be offered with an
/// object that is about to be removed.
async fn remove_all(pool: &PgPool, store: &Store, keys: &[String]) -> Result<(), Error> {
    for key in keys {
        store.remove(key).await?;
    }
    let forget = sqlx::query("DELETE FROM arriving_checkpoints WHERE data_key = ANY($1)");
    forget.bind(keys).execute(pool).await?;
    Ok(())
}
