//! The life of an attempt in the database. The ticket is the fencing token of every step.

use std::time::Duration;

use ftsp_model::{BoundKind, Tour};
use ftsp_shared::{Certificate, Measurements, ProgramVersion, Step, Ticket, Worker};
use sqlx::PgConnection;
use sqlx::types::Json;

use super::retries::{self, Abort};
use super::set_aside::printable;
use crate::Error;
use crate::database::stored_nodes;

/// An attempt, as seen by one worker's message.
#[derive(sqlx::FromRow)]
pub struct Attempt {
    pub ticket: i64,
    pub job: i64,
    /// The split job that `job` is a part of, if it is one.
    pub whole: Option<i64>,
    /// The most workers that may share the job.
    pub split: i32,
    pub instance: i32,
    /// Whether the attempt is still open and belongs to that worker. If not, only its tours are kept.
    pub is_live: bool,
}

/// The attempt with this ticket. If the ticket is on offer, the worker thereby claims it, and
/// the job goes back to its checkpoint, or to its start if another build made that. `waited` is
/// how long before the transaction the worker's message arrived, which dates the attempt's start.
pub async fn find_or_claim(
    db: &mut PgConnection,
    ticket: Ticket,
    worker: &Worker,
    waited: Duration,
) -> Result<Option<Attempt>, Error> {
    let attempt = sqlx::query_as(
        "WITH claimed AS (
             UPDATE jobs SET state = 'running' WHERE ticket = $1 AND state = 'pending'
             RETURNING id, whole, solver, instance, coalesce((
                 SELECT seconds FROM checkpoints JOIN attempts USING (ticket, job)
                 WHERE job = jobs.id AND (version, git_commit) IS NOT DISTINCT FROM ($5, $6)
             ), (SELECT seconds FROM splits WHERE job = whole), 0) AS resumed_at),
         unusable AS (DELETE FROM checkpoints USING claimed WHERE job = claimed.id AND resumed_at = 0),
         opened AS (
             INSERT INTO attempts (ticket, job, resumed_at, worker, host, cpu_model, version, git_commit,
                 started_at)
             SELECT $1, id, resumed_at, $2, $3, $4, $5, $6, now() - make_interval(secs => $7)
             FROM claimed),
         not_continued AS (
             DELETE FROM improvements USING claimed
             WHERE job = claimed.id AND seconds >= resumed_at)
         SELECT $1 AS ticket, claimed.id AS job, whole, split, instance, true AS is_live
         FROM claimed JOIN solvers ON solvers.id = solver
         UNION ALL
         SELECT $1, job, whole, split, instance, ending IS NULL AND worker = $2
         FROM attempts JOIN jobs ON jobs.id = attempts.job JOIN solvers ON solvers.id = solver
         WHERE attempts.ticket = $1",
    )
    .bind(ticket.0)
    .bind(printable(&worker.name))
    .bind(printable(&worker.host))
    .bind(printable(&worker.cpu_model))
    .bind(printable(&worker.version))
    .bind(worker.commit.as_deref().map(printable))
    .bind(waited.as_secs_f64());
    Ok(attempt.fetch_optional(db).await?)
}

/// Keeps a job's tour if it is the instance's best. A tour that is cheaper only by rounding leaves
/// `found_by` and `found_at` as they are.
pub async fn keep_tour(db: &mut PgConnection, job: i64, tour: &Tour) -> Result<(), Error> {
    let keep = sqlx::query(
        "INSERT INTO records (hash, cost, tour, found_by)
         SELECT hash, $2, $3, format('%s/%s/%s', campaign, solver, seed)
         FROM named_jobs
         WHERE id = $1 AND NOT EXISTS (SELECT FROM records WHERE hash = named_jobs.hash AND cost <= $2)
         ON CONFLICT (hash) DO UPDATE SET cost = $2, tour = $3,
             found_by = CASE WHEN exceeds(records.cost, $2) THEN excluded.found_by ELSE records.found_by END,
             found_at = CASE WHEN exceeds(records.cost, $2) THEN excluded.found_at ELSE records.found_at END",
    );
    keep.bind(job).bind(tour.cost()).bind(stored_nodes(tour)).execute(db).await?;
    Ok(())
}

impl Attempt {
    /// Adds to the job's history the steps that improve on it, and to the instance's lower bounds,
    /// unless they are an outside program's, or those of a split job that has yet to verify them.
    pub async fn keep_steps(&self, db: &mut PgConnection, steps: &[Step]) -> Result<(), Error> {
        if steps.is_empty() {
            return Ok(());
        }
        sqlx::query(
            "WITH steps AS (SELECT * FROM unnest($3, $4, $5) AS steps (is_lower, value, seconds)),
             history AS (
                 INSERT INTO improvements (job, ticket, kind, value, seconds)
                 SELECT $1, $2, CASE WHEN is_lower THEN 'lower' ELSE 'upper' END, value, seconds
                 FROM steps
                 WHERE CASE WHEN is_lower
                     THEN value > (SELECT max(value) FROM improvements WHERE job = $1 AND kind = 'lower')
                     ELSE value < (SELECT min(value) FROM improvements WHERE job = $1 AND kind = 'upper')
                 END IS NOT FALSE
                 ON CONFLICT DO NOTHING)
             INSERT INTO claimed_bounds (ticket, hash, value)
             SELECT $2, (SELECT hash FROM instances WHERE id = $6), max(value)
             FROM steps
             WHERE is_lower AND (SELECT program IS NULL FROM jobs JOIN solvers ON solvers.id = solver WHERE jobs.id = $1)
                 AND NOT EXISTS (SELECT FROM splits WHERE job = $1 AND proof)
             HAVING count(*) > 0
             ON CONFLICT (ticket) DO UPDATE SET value = greatest(claimed_bounds.value, excluded.value)",
        )
        .bind(self.job)
        .bind(self.ticket)
        .bind(Vec::from_iter(steps.iter().map(|step| step.kind == BoundKind::Lower)))
        .bind(Vec::from_iter(steps.iter().map(|step| step.value)))
        .bind(Vec::from_iter(steps.iter().map(|step| step.seconds)))
        .bind(self.instance)
        .execute(db)
        .await?;
        Ok(())
    }

    /// Records that a checkpoint is waiting in NATS, to be copied to Postgres.
    pub async fn expect_checkpoint(
        &self,
        db: &mut PgConnection,
        seconds: f64,
        key: &str,
    ) -> Result<(), Error> {
        let note = sqlx::query(
            "INSERT INTO arriving_checkpoints (job, ticket, seconds, data_key) VALUES ($1, $2, $3, $4)
             ON CONFLICT DO NOTHING",
        );
        note.bind(self.job).bind(self.ticket).bind(seconds).bind(key).execute(db).await?;
        Ok(())
    }

    /// Drops the history of earlier attempts, whose checkpoint this one could not use.
    pub async fn forget_earlier_steps(&self, db: &mut PgConnection) -> Result<(), Error> {
        let forget = sqlx::query("DELETE FROM improvements WHERE job = $1 AND ticket <> $2");
        forget.bind(self.job).bind(self.ticket).execute(db).await?;
        Ok(())
    }

    /// How a `version` of a program differs from that of the solver's results, if it does.
    pub async fn difference_of(
        &self,
        db: &mut PgConnection,
        version: &ProgramVersion,
    ) -> Result<Option<String>, Error> {
        let stored = sqlx::query_scalar(
            "SELECT program_version FROM jobs JOIN solvers ON solvers.id = solver WHERE jobs.id = $1",
        );
        let stored: Option<Json<ProgramVersion>> = stored.bind(self.job).fetch_one(db).await?;
        Ok(stored.and_then(|stored| version.difference(&stored)))
    }

    /// Stores the job's one result.
    pub async fn finish(
        &self,
        db: &mut PgConnection,
        tour: &Tour,
        measured: &Measurements,
    ) -> Result<(), Error> {
        self.cancel_arriving_checkpoints(db).await?;
        let program = measured.program.as_ref();
        sqlx::query(
            "WITH ended AS (
                 UPDATE attempts SET ending = 'finished', ended_at = clock_timestamp() WHERE ticket = $2),
             done AS (UPDATE jobs SET state = 'done', ticket = $2 WHERE id = $1),
             spent AS (DELETE FROM checkpoints WHERE job = $1),
             pinned AS (
                 UPDATE solvers SET program_version = $14
                 WHERE $14 IS NOT NULL AND program_version IS NULL
                     AND id = (SELECT solver FROM jobs WHERE id = $1))
             INSERT INTO results (job, ticket, cost, tour, lower_bound, seconds, seconds_to_best,
                 cpu_seconds, peak_memory_bytes, resumed, statistics, shared_cores, proved, program, log)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10,
                 $11 || CASE WHEN $16 IS NULL THEN '{}' ELSE jsonb_build_object('program', $16::jsonb) END,
                 $12, $13, $14, $15)",
        )
        .bind(self.job)
        .bind(self.ticket)
        .bind(tour.cost())
        .bind(stored_nodes(tour))
        .bind(measured.lower_bound.map(|bound| bound.max(0.0)))
        .bind(measured.seconds)
        .bind(measured.seconds_to_best)
        .bind(measured.cpu_seconds)
        .bind(i64::try_from(measured.peak_memory).unwrap_or(i64::MAX))
        .bind(measured.resumed)
        .bind(Json(&measured.statistics))
        .bind(measured.shared_cores)
        .bind(measured.proved)
        .bind(program.map(|run| Json(&run.version)))
        .bind(program.map(|run| run.log.replace('\0', " ")))
        .bind(program.map(|run| &run.statistics))
        .execute(&mut *db)
        .await?;
        let (state, key, reason) = match &measured.certificate {
            None => return Ok(()),
            Some(Certificate::Stored(key)) => ("arriving", Some(key), None),
            Some(Certificate::Dropped(reason)) => ("dropped", None, Some(printable(reason))),
        };
        let note = sqlx::query(
            "INSERT INTO certificates (hash, job, state, data_key, reason)
             SELECT hash, $2, $3, $4, $5 FROM instances WHERE id = $1",
        );
        note.bind(self.instance)
            .bind(self.job)
            .bind(state)
            .bind(key)
            .bind(reason)
            .execute(db)
            .await?;
        Ok(())
    }

    /// Withdraws the lower bound and the checkpoint of an attempt that has said something false.
    pub async fn discredit(&self, db: &mut PgConnection) -> Result<(), Error> {
        self.cancel_arriving_checkpoints(db).await?;
        let discredit = sqlx::query(
            "WITH bound AS (
                 DELETE FROM claimed_bounds WHERE ticket IN ($2, (SELECT ticket FROM splits WHERE job = $3)))
             DELETE FROM checkpoints WHERE job = $1",
        );
        discredit.bind(self.job).bind(self.ticket).bind(self.whole).execute(db).await?;
        Ok(())
    }

    /// This is a statement of its own. It waits for a copy that is under way, so that the caller's
    /// next statement sees that checkpoint.
    pub async fn cancel_arriving_checkpoints(&self, db: &mut PgConnection) -> Result<(), Error> {
        let forget = sqlx::query("DELETE FROM arriving_checkpoints WHERE job = $1");
        forget.bind(self.job).execute(db).await?;
        Ok(())
    }

    pub async fn give_up(&self, db: &mut PgConnection, abort: Abort) -> Result<(), Error> {
        retries::give_up(db, &[self.ticket], abort).await
    }
}
