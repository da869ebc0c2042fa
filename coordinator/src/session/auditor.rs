//! Carries certificates from NATS to Postgres and checks them, beside the session.
//!
//! These are two tasks, so that a long check leaves no others to fill NATS. Each step can be done
//! twice, so a new session simply goes on with what is left.

use std::sync::Arc;
use std::time::Duration;

use ftsp_shared::{Bus, Store};
use sqlx::PgPool;
use tokio::sync::Notify;
use tokio::task::JoinSet;

use super::set_aside::set_aside;
use crate::database::{begin_change, certificates};
use crate::error::within;
use crate::{Database, Error};

/// For the largest certificate, on a slow network.
const TIMEOUT: Duration = Duration::from_secs(300);
const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// One that fails to arrive so many times, while both servers answer, is dropped.
const TRIES: usize = 3;

/// It works until this is dropped.
pub struct Auditor {
    summons: Arc<Notify>,
    _tasks: JoinSet<()>,
}

impl Auditor {
    pub async fn start(database: &Database, bus: &Bus) -> Result<Self, Error> {
        let (summons, arrived, mut tasks) =
            (Arc::<Notify>::default(), Arc::<Notify>::default(), JoinSet::new());
        let (pool, store) = (database.pool().clone(), bus.store().await?);
        let (call, bell) = (summons.clone(), arrived.clone());
        tasks.spawn(async move {
            loop {
                rest(carry_one(&pool, &store, &bell).await, &call).await;
            }
        });
        let pool = database.pool().clone();
        tasks.spawn(async move {
            loop {
                rest(check_one(&pool).await, &arrived).await;
            }
        });
        Ok(Self { summons, _tasks: tasks })
    }

    /// Says that the note of an arriving certificate has been committed.
    pub fn summon(&self) {
        self.summons.notify_one();
    }
}

async fn rest(had_work: Result<bool, Error>, summons: &Notify) {
    match had_work {
        Ok(true) => {}
        Ok(false) => summons.notified().await,
        // The session meets the same failure of a server, and tells of it.
        Err(error) => {
            tracing::debug!("certificates are waiting: {error}");
            tokio::time::sleep(RETRY_INTERVAL).await;
        }
    }
}

async fn carry_one(pool: &PgPool, store: &Store, arrived: &Notify) -> Result<bool, Error> {
    let next = sqlx::query_scalar(
        "SELECT data_key FROM certificates WHERE state = 'arriving' ORDER BY id LIMIT 1",
    );
    let Some::<String>(key) = within(TIMEOUT, next.fetch_optional(pool)).await? else {
        return Ok(false);
    };
    for tries_left in (0..TRIES).rev() {
        match within(TIMEOUT, carry(pool, store, &key)).await {
            Ok(()) => break,
            Err(_) if tries_left > 0 => tokio::time::sleep(RETRY_INTERVAL).await,
            Err(error) => {
                // An outage is no reason to drop it.
                within(TIMEOUT, store.contains(&key)).await?;
                within(TIMEOUT, drop_it(pool, &key, &error.to_string())).await?;
            }
        }
    }
    arrived.notify_one();
    // The session sweeps up what this leaves.
    within(TIMEOUT, store.remove(&key)).await.ok();
    Ok(true)
}

/// Two jobs can write the same bytes, and the second may find them carried away already.
async fn carry(pool: &PgPool, store: &Store, key: &str) -> Result<(), Error> {
    let keep = sqlx::query(
        "WITH found AS (
             SELECT coalesce($2, (SELECT data FROM certificates WHERE data_key = $1 AND data IS NOT NULL LIMIT 1)) AS data)
         UPDATE certificates SET state = 'waiting', data = found.data
         FROM found WHERE data_key = $1 AND state = 'arriving' AND found.data IS NOT NULL",
    );
    if keep.bind(key).bind(store.get(key).await?).execute(pool).await?.rows_affected() == 0 {
        drop_it(pool, key, "NATS lost it").await?;
    }
    Ok(())
}

async fn drop_it(pool: &PgPool, key: &str, reason: &str) -> Result<(), Error> {
    let note = sqlx::query(
        "UPDATE certificates SET state = 'dropped', reason = $2 WHERE data_key = $1 AND state = 'arriving'",
    );
    note.bind(key).bind(reason).execute(pool).await?;
    Ok(())
}

async fn check_one(pool: &PgPool) -> Result<bool, Error> {
    let next = sqlx::query_as(
        "SELECT job, certificates.data, instances.data
         FROM certificates JOIN jobs ON jobs.id = job JOIN instances ON instances.id = jobs.instance
         WHERE certificates.id = (SELECT min(id) FROM certificates WHERE state = 'waiting')",
    );
    let next: Option<(i64, Vec<u8>, Vec<u8>)> = within(TIMEOUT, next.fetch_optional(pool)).await?;
    let Some((job, certificate, instance)) = next else { return Ok(false) };
    let outcome = certificates::check_in_background(instance, certificate).await;
    within(TIMEOUT, record(pool, job, outcome)).await?;
    Ok(true)
}

/// A false certificate withdraws every bound of its job, whose attempts continue one proof. The tour
/// was checked, and stays.
async fn record(pool: &PgPool, job: i64, outcome: certificates::Outcome) -> Result<(), Error> {
    use certificates::Outcome::{Rejected, Unchecked, Verified};
    let mut connection = pool.acquire().await?;
    let mut change = begin_change(&mut connection).await?;
    let (state, reason, proved) = match &outcome {
        Verified(bound, is_optimal) => ("verified", None, Some((*bound, *is_optimal))),
        Rejected(reason) => ("rejected", Some(reason), None),
        Unchecked(reason) => ("unchecked", Some(reason), None),
    };
    let note = sqlx::query(
        "UPDATE certificates SET state = $2, reason = $3, lower_bound = $4, is_optimal = $5 WHERE job = $1",
    );
    let (bound, is_optimal) = proved.unzip();
    note.bind(job)
        .bind(state)
        .bind(reason)
        .bind(bound)
        .bind(is_optimal)
        .execute(&mut *change)
        .await?;
    if let Rejected(reason) = &outcome {
        let discredit = sqlx::query_scalar(
            "WITH bounds AS (DELETE FROM claimed_bounds USING attempts WHERE attempts.ticket = claimed_bounds.ticket AND job = $1),
                 history AS (DELETE FROM improvements WHERE job = $1 AND kind = 'lower')
             UPDATE results SET lower_bound = NULL, proved = false WHERE job = $1
             RETURNING (SELECT worker FROM attempts WHERE ticket = results.ticket)",
        );
        let worker: String = discredit.bind(job).fetch_one(&mut *change).await?;
        set_aside(&mut change, &worker, &format!("a false certificate: {reason}")).await?;
    }
    Ok(change.commit().await?)
}
