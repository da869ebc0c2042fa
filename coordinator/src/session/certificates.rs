//! Copies certificates from NATS to Postgres and verifies them, in the background.
//!
//! Copying and verifying are separate tasks, so that certificates do not fill NATS during a long
//! check. Each step is idempotent, so a new session simply goes on with what is left.

use std::sync::Arc;
use std::time::Duration;

use ftsp_model::Status;
use ftsp_proof::Verdict;
use ftsp_shared::Store;
use sqlx::{PgConnection, PgPool};

use super::attempts;
use super::background::BackgroundTask;
use super::set_aside::set_aside;
use crate::Error;
use crate::database::{begin_change, certificates};
use crate::error::within;

/// Enough time to copy the largest certificate over a slow network.
const TIMEOUT: Duration = Duration::from_secs(300);
const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// A certificate is dropped after this many failed copies, if both servers answer.
const TRIES: usize = 3;

/// Starts both tasks. Wake them after committing a certificate in the state `arriving`.
pub fn start_verifier(pool: &PgPool, store: &Store) -> BackgroundTask {
    let checker = BackgroundTask::spawn(pool.clone(), |pool| async move { check_one(&pool).await });
    let context = (pool.clone(), store.clone(), Arc::new(checker));
    BackgroundTask::spawn(context, |(pool, store, checker)| async move {
        copy_one(&pool, &store, &checker).await
    })
}

async fn copy_one(pool: &PgPool, store: &Store, checker: &BackgroundTask) -> Result<bool, Error> {
    let next = sqlx::query_scalar(
        "SELECT data_key FROM certificates WHERE state = 'arriving' ORDER BY id LIMIT 1",
    );
    let Some::<String>(key) = within(TIMEOUT, next.fetch_optional(pool)).await? else {
        return Ok(false);
    };
    for tries_left in (0..TRIES).rev() {
        match within(TIMEOUT, copy(pool, store, &key)).await {
            Ok(()) => break,
            Err(_) if tries_left > 0 => tokio::time::sleep(RETRY_INTERVAL).await,
            Err(error) => {
                // This fails during an outage of NATS, which is no reason to drop the certificate.
                within(TIMEOUT, store.contains(&key)).await?;
                within(TIMEOUT, mark_dropped(pool, &key, &error.to_string())).await?;
            }
        }
    }
    checker.wake();
    // If this fails, the session's next sweep removes the object.
    within(TIMEOUT, store.remove(&key)).await.ok();
    Ok(true)
}

/// Two jobs can write the same bytes under one key. The second then takes them from the first's row.
async fn copy(pool: &PgPool, store: &Store, key: &str) -> Result<(), Error> {
    let keep = sqlx::query(
        "WITH found AS (
             SELECT coalesce($2, (SELECT data FROM certificates WHERE data_key = $1 AND data IS NOT NULL LIMIT 1)) AS data)
         UPDATE certificates SET state = 'waiting', data = found.data
         FROM found WHERE data_key = $1 AND state = 'arriving' AND found.data IS NOT NULL",
    );
    if keep.bind(key).bind(store.get(key).await?).execute(pool).await?.rows_affected() == 0 {
        mark_dropped(pool, key, "NATS lost it").await?;
    }
    Ok(())
}

async fn mark_dropped(pool: &PgPool, key: &str, reason: &str) -> Result<(), Error> {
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

async fn record(pool: &PgPool, job: i64, outcome: certificates::Outcome) -> Result<(), Error> {
    let mut connection = pool.acquire().await?;
    let mut change = begin_change(&mut connection).await?;
    record_check(&mut change, job, outcome).await?;
    Ok(change.commit().await?)
}

/// A false certificate withdraws every bound of its job, whose attempts continue one proof. The tour
/// was checked, and stays.
pub async fn record_check(
    change: &mut PgConnection,
    job: i64,
    outcome: certificates::Outcome,
) -> Result<(), Error> {
    use certificates::Outcome::{Rejected, Unchecked, Verified};
    let (state, reason, proved) = match &outcome {
        Verified(Verdict { lower_bound, status, tour, .. }) => {
            // The verdict is on this tour, which need not be the one that the worker sent.
            attempts::keep_tour(change, job, tour).await?;
            ("verified", None, Some((*lower_bound, *status == Status::Optimal)))
        }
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
        withdraw_bounds_above(change, job, None).await?;
        let discredit = sqlx::query_scalar(
            "WITH bounds AS (DELETE FROM claimed_bounds USING attempts WHERE attempts.ticket = claimed_bounds.ticket AND job = $1)
             UPDATE results SET lower_bound = NULL, proved = false WHERE job = $1
             RETURNING CASE WHEN EXISTS (SELECT FROM attempts WHERE job = $1 AND of_part) THEN 'a split job'
                 ELSE (SELECT worker FROM attempts WHERE ticket = results.ticket) END",
        );
        let worker: String = discredit.bind(job).fetch_one(&mut *change).await?;
        set_aside(change, &worker, &format!("a false certificate: {reason}")).await?;
    }
    Ok(())
}

/// Takes out of a job's history what was claimed beyond the `verified` bound.
pub async fn withdraw_bounds_above(
    db: &mut PgConnection,
    job: i64,
    verified: Option<f64>,
) -> Result<(), Error> {
    let withdraw = sqlx::query(
        "WITH history AS (DELETE FROM improvements WHERE job = $1 AND kind = 'lower' AND (value <= $2) IS NOT TRUE)
         UPDATE split_samples SET lower_bound = $2 WHERE job = $1 AND (lower_bound <= $2) IS NOT TRUE",
    );
    withdraw.bind(job).bind(verified).execute(db).await?;
    Ok(())
}
