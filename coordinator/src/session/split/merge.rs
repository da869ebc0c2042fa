//! Makes the one result of a split job, in the background.
//!
//! With `proof`, the pieces of the certificate are joined and verified first. The result has a lower
//! bound only if that succeeds, so no part's word is taken for it.

use std::time::Duration;

use ftsp_model::{BoundKind, Instance, Statistics, Status, Tour};
use ftsp_proof::{JoinError, Joiner};
use ftsp_shared::{Measurements, Step, blob};
use sqlx::types::Json;
use sqlx::{PgConnection, PgPool};
use tokio::task::block_in_place;

use crate::Error;
use crate::database::certificates::{Outcome, check_in_background};
use crate::database::{begin_change, splits};
use crate::error::within;
use crate::session::attempts::Attempt;
use crate::session::background::BackgroundTask;
use crate::session::certificates::{record_check, withdraw_bounds_above};

/// The time-out of a statement that reads little, and of one that may carry a large certificate.
const TIMEOUT: Duration = Duration::from_secs(30);
const LONG_TIMEOUT: Duration = Duration::from_secs(300);

/// Postgres holds no value of 1 GiB or more.
const MOST_CERTIFICATE_BYTES: usize = 900 << 20;

/// Starts the tasks, which are to be woken after committing `is_merging`. Jobs without a certificate
/// have their own, so that they wait for no check.
pub fn start_mergers(pool: &PgPool) -> [BackgroundTask; 2] {
    [false, true].map(|proof| {
        BackgroundTask::spawn((pool.clone(), proof), |(pool, proof)| async move {
            merge_one(&pool, proof).await
        })
    })
}

/// A split job whose parts have all stopped.
#[derive(sqlx::FromRow)]
struct Merging {
    #[sqlx(flatten)]
    attempt: Attempt,
    name: String,
    instance_data: Vec<u8>,
    tour: Vec<i32>,
    cost: f64,
    lower_bound: f64,
    is_closed: bool,
    seconds: f64,
    seconds_to_best: f64,
    cpu_seconds: f64,
    peak_memory_bytes: i64,
    resumed: bool,
    shared_cores: bool,
    statistics: Json<Statistics>,
    workers: i32,
}

/// A joined certificate with the outcome of its check, or why there is none.
type Joined = Result<(Vec<u8>, Outcome), String>;

/// Returns whether there was a job to merge.
async fn merge_one(pool: &PgPool, proof: bool) -> Result<bool, Error> {
    let next = sqlx::query_as::<_, Merging>(include_str!("queries/merging.sql")).bind(proof);
    let Some(job) = within(TIMEOUT, next.fetch_optional(pool)).await? else { return Ok(false) };
    let instance: Instance = blob::decode(&job.instance_data).map_err(Error::Instance)?;
    let nodes = job.tour.iter().map(|&node| node as usize).collect();
    let tour = Tour::new(&instance, nodes).map_err(|it| Error::StoredTour(job.name.clone(), it))?;
    drop(instance);
    let mut certificate = None;
    if proof {
        certificate = Some(match join(pool, &job, &tour).await? {
            Ok(bytes) => {
                let outcome = check_in_background(job.instance_data.clone(), bytes.clone()).await;
                Ok((bytes, outcome))
            }
            Err(reason) => Err(reason),
        });
    }
    let size = certificate.iter().flatten().map(|(bytes, _)| bytes.len()).sum::<usize>();
    let timeout = TIMEOUT + LONG_TIMEOUT.mul_f64(size as f64 / MOST_CERTIFICATE_BYTES as f64);
    within(timeout, finish(pool, &job, &tour, certificate)).await?;
    Ok(true)
}

/// Joins the pieces in the order of their parts' numbers, which puts each after its parent's.
async fn join(pool: &PgPool, job: &Merging, tour: &Tour) -> Result<Result<Vec<u8>, String>, Error> {
    let pieces = sqlx::query_as(
        "SELECT part, parent FROM certificate_pieces WHERE whole = $1 ORDER BY part",
    );
    let pieces = within(TIMEOUT, pieces.bind(job.attempt.job).fetch_all(pool)).await?;
    let pieces: Vec<(i64, Option<i64>)> = pieces;
    let mut joiner: Option<Joiner> = None;
    for &(part, parent) in &pieces {
        let data = sqlx::query_scalar(
            "SELECT data FROM certificate_pieces WHERE whole = $1 AND part = $2",
        );
        let data = within(TIMEOUT, data.bind(job.attempt.job).bind(part).fetch_one(pool)).await?;
        let Some::<Vec<u8>>(data) = data else {
            return Ok(Err("a part wrote no piece of it, or one past --certificate-limit".into()));
        };
        let parent = pieces.partition_point(|&(other, _)| Some(other) < parent);
        match &mut joiner {
            None => joiner = Some(Joiner::new(data, MOST_CERTIFICATE_BYTES)),
            Some(joiner) => {
                if let Err(error) = block_in_place(|| joiner.add(parent, &data)) {
                    return Ok(Err(error.to_string()));
                }
            }
        }
    }
    let finish = |joiner: Joiner| joiner.finish(tour.nodes(), job.lower_bound);
    let joined = joiner.map(finish).ok_or("it has no piece".to_string());
    Ok(joined.and_then(|joined| joined.map_err(|error: JoinError| error.to_string())))
}

/// Stores the result, unless the job has been cancelled, started afresh or merged meanwhile.
async fn finish(
    pool: &PgPool,
    job: &Merging,
    tour: &Tour,
    certificate: Option<Joined>,
) -> Result<(), Error> {
    let mut connection = pool.acquire().await?;
    let mut change = begin_change(&mut connection).await?;
    let is_due = sqlx::query_scalar(
        "SELECT EXISTS (SELECT FROM splits JOIN jobs ON id = job WHERE splits.ticket = $1 AND state = 'split' AND is_merging AND cost = $2)",
    );
    if !is_due.bind(job.attempt.ticket).bind(job.cost).fetch_one(&mut *change).await? {
        return Ok(());
    }
    let (lower_bound, proved) = match &certificate {
        None => {
            let is_proved = job.is_closed && Status::may_be_optimal(tour.cost(), job.lower_bound);
            (Some(job.lower_bound), is_proved)
        }
        // The verdict is on the certificate's tour, which a false first piece could make another.
        Some(Ok((_, Outcome::Verified(verdict)))) => {
            let (bound, is_optimal) = (verdict.lower_bound, verdict.status == Status::Optimal);
            (Some(bound), is_optimal && Status::may_be_optimal(tour.cost(), bound))
        }
        Some(_) => (None, false),
    };
    let measured = Measurements {
        lower_bound,
        proved,
        seconds: job.seconds,
        seconds_to_best: job.seconds_to_best,
        cpu_seconds: job.cpu_seconds,
        peak_memory: job.peak_memory_bytes as u64,
        resumed: job.resumed,
        shared_cores: job.shared_cores,
        statistics: job.statistics.0.clone(),
        certificate: None,
        program: None,
    };
    splits::dissolve(&mut change, job.attempt.job).await?;
    if certificate.is_some() {
        withdraw_bounds_above(&mut change, job.attempt.job, lower_bound).await?;
    }
    let last =
        lower_bound.map(|value| Step { seconds: job.seconds, kind: BoundKind::Lower, value });
    job.attempt.keep_steps(&mut change, last.as_slice()).await?;
    job.attempt.finish(&mut change, tour, &measured).await?;
    let workers = sqlx::query("UPDATE results SET workers = $2 WHERE job = $1");
    workers.bind(job.attempt.job).bind(job.workers).execute(&mut *change).await?;
    if let Some(certificate) = certificate {
        keep_certificate(&mut change, &job.attempt, certificate).await?;
    }
    Ok(change.commit().await?)
}

async fn keep_certificate(
    db: &mut PgConnection,
    attempt: &Attempt,
    certificate: Joined,
) -> Result<(), Error> {
    let keep = sqlx::query(
        "INSERT INTO certificates (hash, job, state, reason, data_key, data)
         SELECT hash, $2, CASE WHEN $3 IS NULL THEN 'waiting' ELSE 'dropped' END, $3, $4, $5
         FROM instances WHERE id = $1",
    );
    let bytes = certificate.as_ref().ok().map(|(bytes, _)| bytes);
    let keep = keep.bind(attempt.instance).bind(attempt.job).bind(certificate.as_ref().err());
    keep.bind(bytes.map(|bytes| blob::key(bytes))).bind(bytes).execute(&mut *db).await?;
    match certificate {
        Ok((_, outcome)) => record_check(db, attempt.job, outcome).await,
        Err(_) => Ok(()),
    }
}
