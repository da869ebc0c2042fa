//! Attempts that end without a result, and how many of them a job is allowed.

use sqlx::PgConnection;

use super::LEASE;
use super::set_aside::printable;
use crate::Error;
use crate::database::begin_change;

/// A job fails for good when its solver has failed this often: once may be the machine's fault.
const MAX_FAILURES: i32 = 3;

/// Or when this many of its workers have fallen silent. Pre-emption is common and is not the job's
/// fault, but a job that brings its machines down must not do so for ever.
const MAX_LOSSES: i32 = 20;

/// Why an attempt ends without a result.
pub enum Setback {
    HandedBack,
    Failed(String),
    Lost,
}

/// Gives up the attempts whose lease has run out, and forgets silent workers.
pub async fn reap(db: &mut PgConnection) -> Result<(), Error> {
    let silent = sqlx::query_scalar(
        "WITH forgotten AS (DELETE FROM workers WHERE heard_at < now() - $1)
         SELECT ticket FROM attempts WHERE ending IS NULL AND heard_at < now() - $1",
    );
    let tickets: Vec<i64> = silent.bind(LEASE).fetch_all(&mut *db).await?;
    if !tickets.is_empty() {
        tracing::warn!("{} running jobs have lost their worker, and will run again", tickets.len());
        let mut change = begin_change(db).await?;
        give_up(&mut change, &tickets, Setback::Lost).await?;
        change.commit().await?;
    }
    Ok(())
}

/// Ends open attempts, and gives their jobs new tickets.
pub async fn give_up(
    db: &mut PgConnection,
    tickets: &[i64],
    setback: Setback,
) -> Result<(), Error> {
    let (ending, reason) = match setback {
        Setback::HandedBack => ("handed back", None),
        Setback::Failed(reason) => ("failed", Some(printable(&reason))),
        Setback::Lost => ("lost", Some(format!("its worker was silent for {} s", LEASE.as_secs()))),
    };
    sqlx::query(
        "WITH ended AS (
             UPDATE attempts SET ending = $2, reason = $3, ended_at = clock_timestamp()
             WHERE ticket = ANY($1) AND ending IS NULL
             RETURNING job, (ending = 'failed')::integer AS failure, (ending = 'lost')::integer AS loss)
         UPDATE jobs SET ticket = DEFAULT, interrupted = true,
             failures = failures + failure, losses = losses + loss,
             state = CASE WHEN failures + failure < $4 AND losses + loss < $5
                 THEN 'pending' ELSE 'failed' END
         FROM ended WHERE id = ended.job",
    )
    .bind(tickets)
    .bind(ending)
    .bind(reason)
    .bind(MAX_FAILURES)
    .bind(MAX_LOSSES)
    .execute(db)
    .await?;
    Ok(())
}
