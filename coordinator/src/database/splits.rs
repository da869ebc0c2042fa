//! The changes to a split job that both the coordinator and users' commands make.

use sqlx::PgConnection;

use crate::Error;

/// Ends the attempts at these jobs' parts, and holds the parts back under new tickets. Parts that
/// have failed for good stay so.
pub async fn hold_parts(db: &mut PgConnection, jobs: &[i64]) -> Result<(), Error> {
    let hold = sqlx::query(
        "WITH held AS (
             UPDATE jobs SET state = 'held', ticket = DEFAULT
             WHERE whole = ANY($1) AND state IN ('pending', 'running') RETURNING id)
         UPDATE attempts SET ending = 'cancelled', ended_at = clock_timestamp()
         WHERE ending IS NULL AND job IN (TABLE held)",
    );
    hold.bind(jobs).execute(db).await?;
    Ok(())
}

/// Deletes parts that have no open attempt. Their attempts become those of the whole job.
pub async fn delete_parts(db: &mut PgConnection, parts: &[i64]) -> Result<(), Error> {
    let keep_attempts = sqlx::query(
        "UPDATE attempts SET job = whole, of_part = true FROM jobs WHERE id = job AND id = ANY($1)",
    );
    keep_attempts.bind(parts).execute(&mut *db).await?;
    sqlx::query("DELETE FROM jobs WHERE id = ANY($1)").bind(parts).execute(db).await?;
    Ok(())
}

/// Deletes a split job's parts, the sum of its runs and the pieces of its certificate.
pub async fn dissolve(db: &mut PgConnection, job: i64) -> Result<(), Error> {
    hold_parts(db, &[job]).await?;
    let parts = sqlx::query_scalar(
        "WITH gone AS (DELETE FROM splits WHERE job = $1) SELECT id FROM jobs WHERE whole = $1",
    );
    let parts = parts.bind(job).fetch_all(&mut *db).await?;
    delete_parts(db, &parts).await
}

/// Makes a split job whole again, with nothing done.
pub async fn start_over(db: &mut PgConnection, job: i64) -> Result<(), Error> {
    dissolve(db, job).await?;
    let reset = sqlx::query(
        "WITH history AS (DELETE FROM split_samples WHERE job = $1)
         UPDATE jobs SET state = 'pending', ticket = DEFAULT WHERE id = $1 AND state = 'split'",
    );
    reset.bind(job).execute(db).await?;
    Ok(())
}
