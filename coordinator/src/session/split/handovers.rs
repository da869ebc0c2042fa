//! Copies handovers from NATS to Postgres in a background task, and replaces each run by its parts.
//!
//! Until then the run's attempt stays open. If the handover is lost on its way, the attempt has
//! failed, and its job or part runs again.

use std::time::Duration;

use ftsp_model::Statistics;
use ftsp_shared::{Blame, Handover, MOST_PARTS, Measurements, Part, Store, blob};
use futures::{StreamExt, stream};
use sqlx::types::Json;
use sqlx::{PgConnection, PgPool};

use crate::Error;
use crate::database::{begin_change, splits};
use crate::error::within;
use crate::session::attempts::Attempt;
use crate::session::background::BackgroundTask;
use crate::session::retries::Abort;

/// A handover is given up after `TRIES` copies of it have failed or timed out.
const TIMEOUT: Duration = Duration::from_secs(60);
const TRIES: usize = 3;

/// Storing a handover may take longer by its size at this rate, so that a large one fits.
const LEAST_BYTES_PER_SECOND: f64 = 1e6;

/// How many handovers are copied, and held in memory, at one time.
const COPIES_AT_ONCE: usize = 4;

/// Starts the task. Wake it after committing a row of `arriving_handovers`.
pub fn start_handover_copier(pool: &PgPool, store: &Store) -> BackgroundTask {
    BackgroundTask::spawn((pool.clone(), store.clone()), |(pool, store)| async move {
        copy_all(&pool, &store).await
    })
}

/// Returns whether there were any.
async fn copy_all(pool: &PgPool, store: &Store) -> Result<bool, Error> {
    let arriving = sqlx::query_as("SELECT ticket, data_key FROM arriving_handovers");
    let arriving: Vec<(i64, Option<String>)> = within(TIMEOUT, arriving.fetch_all(pool)).await?;
    let copies = stream::iter(arriving).map(|(ticket, key)| copy(pool, store, ticket, key));
    let outcomes: Vec<_> = copies.buffer_unordered(COPIES_AT_ONCE).collect().await;
    Ok(!outcomes.into_iter().collect::<Result<Vec<()>, _>>()?.is_empty())
}

async fn copy(pool: &PgPool, store: &Store, ticket: i64, key: Option<String>) -> Result<(), Error> {
    let handover = match &key {
        Some(key) => fetch(store, key).await?,
        None => Ok(Handover::default()),
    };
    let bytes = handover.as_ref().map_or(0, Handover::bytes);
    let timeout = TIMEOUT + Duration::from_secs_f64(bytes as f64 / LEAST_BYTES_PER_SECOND);
    let unneeded = match within(timeout, receive(pool, ticket, handover)).await {
        Err(error) if error.is_bad_data() => {
            let failure =
                Abort::Failed(Blame::Unknown, format!("its handover is refused: {error}"));
            within(TIMEOUT, receive(pool, ticket, Err(failure))).await?
        }
        outcome => outcome?,
    };
    for key in unneeded {
        // If this fails, the session's next sweep removes the object.
        within(TIMEOUT, store.remove(&key)).await.ok();
    }
    Ok(())
}

/// The handover, or why its attempt has failed. During an outage of NATS it is an error, and the
/// handover is then tried again.
async fn fetch(store: &Store, key: &str) -> Result<Result<Handover, Abort>, Error> {
    let mut cause = "NATS lost it".to_string();
    for _ in 0..TRIES {
        match within(TIMEOUT, store.get(key)).await {
            Ok(Some(bytes)) => return Ok(read(&bytes)),
            Ok(None) => break,
            Err(error) => cause = error.to_string(),
        }
        within(TIMEOUT, store.contains(key)).await?;
    }
    Ok(Err(Abort::Failed(Blame::Cluster, format!("its handover did not arrive: {cause}"))))
}

fn read(bytes: &[u8]) -> Result<Handover, Abort> {
    let is_bounded = |part: &Part| part.lower_bound.is_finite() && part.lower_bound >= 0.0;
    let is_sound = |it: &Handover| it.parts.len() <= MOST_PARTS && it.parts.iter().all(is_bounded);
    let failure = || Abort::Failed(Blame::Unknown, "its worker sent a false handover".into());
    blob::decode(bytes).ok().filter(is_sound).ok_or_else(failure)
}

/// A row of `arriving_handovers`, with its attempt.
#[derive(sqlx::FromRow)]
struct Arrival {
    #[sqlx(flatten)]
    attempt: Attempt,
    cost: f64,
    tour: Vec<i32>,
    measurements: Json<Measurements>,
    must_begin_certificate: bool,
    /// The keys of the handover and of the part that ran, unless another handover has the same key.
    keys: Vec<String>,
}

/// Ends the attempt with its handover, unless it has ended otherwise. Returns the keys of the
/// objects that nothing needs any more.
async fn receive(
    pool: &PgPool,
    ticket: i64,
    handover: Result<Handover, Abort>,
) -> Result<Vec<String>, Error> {
    let mut connection = pool.acquire().await?;
    let mut change = begin_change(&mut connection).await?;
    let arrival = sqlx::query_as::<_, Arrival>(include_str!("queries/take_arrival.sql"));
    let Some(mut arrival) = arrival.bind(ticket).fetch_optional(&mut *change).await? else {
        return Ok(Vec::new());
    };
    // A run that began before `proof` was turned on has no first piece, so its parts could prove nothing.
    let handover = handover.and_then(|handover| match handover.certificate {
        None if arrival.must_begin_certificate => {
            Err(Abort::Failed(Blame::Cluster, "it was split without a certificate".into()))
        }
        _ => Ok(handover),
    });
    match handover {
        Ok(handover) if arrival.attempt.is_live => replace(&mut change, &arrival, handover).await?,
        Err(failure) if arrival.attempt.is_live => {
            arrival.attempt.give_up(&mut change, failure).await?;
            arrival.keys.clear();
        }
        _ => arrival.keys.clear(),
    }
    change.commit().await?;
    Ok(arrival.keys)
}

/// Replaces a run by its parts.
async fn replace(
    db: &mut PgConnection,
    arrival: &Arrival,
    handover: Handover,
) -> Result<(), Error> {
    let Attempt { ticket, job, whole, .. } = arrival.attempt;
    let end =
        "UPDATE attempts SET ending = 'finished', ended_at = clock_timestamp() WHERE ticket = $1";
    sqlx::query(end).bind(ticket).execute(&mut *db).await?;
    if whole.is_none() {
        begin_split(db, arrival, handover.certificate.is_some()).await?;
    }
    let split_job = whole.unwrap_or(job);
    add_run(db, split_job, &arrival.measurements, whole.is_some()).await?;
    let keep_piece = sqlx::query(
        "INSERT INTO certificate_pieces (whole, part, parent, data)
         SELECT job, $2, (SELECT parent FROM parts WHERE job = $2), $3 FROM splits WHERE job = $1 AND proof",
    );
    keep_piece.bind(split_job).bind(job).bind(handover.certificate).execute(&mut *db).await?;
    for Part { lower_bound, open_nodes, checkpoint } in handover.parts {
        let add = sqlx::query(
            "WITH part AS (
                 INSERT INTO jobs (whole, solver, instance, seed, state, interrupted)
                 SELECT id, solver, instance, seed, 'held', true FROM jobs WHERE id = $1 RETURNING id)
             INSERT INTO parts (job, parent, lower_bound, open_nodes, data_key, data)
             SELECT id, $2, $3, $4, $5, $6 FROM part",
        );
        let add = add.bind(split_job).bind(job).bind(lower_bound).bind(i64::from(open_nodes));
        add.bind(blob::key(&checkpoint)).bind(checkpoint).execute(&mut *db).await?;
    }
    if whole.is_some() { splits::delete_parts(db, &[job]).await } else { Ok(()) }
}

/// Makes a whole job a split one.
async fn begin_split(
    db: &mut PgConnection,
    arrival: &Arrival,
    is_certified: bool,
) -> Result<(), Error> {
    let Arrival { attempt, cost, tour, measurements: Json(run), .. } = arrival;
    attempt.cancel_arriving_checkpoints(db).await?;
    let begin = sqlx::query(include_str!("queries/begin_split.sql"));
    let begin =
        begin.bind(attempt.ticket).bind(is_certified).bind(run.seconds).bind(cost).bind(tour);
    begin.bind(run.seconds_to_best).bind(run.resumed).execute(db).await?;
    Ok(())
}

/// Adds a run's bound and its measurements to those of its job.
async fn add_run(
    db: &mut PgConnection,
    job: i64,
    run: &Measurements,
    is_part: bool,
) -> Result<(), Error> {
    let sum = sqlx::query_scalar("SELECT statistics FROM splits WHERE job = $1").bind(job);
    let Json::<Statistics>(mut sum) = sum.fetch_one(&mut *db).await?;
    sum.tree = sum.tree.into_iter().chain(run.statistics.tree.clone()).reduce(|a, b| a.plus(b));
    let add = sqlx::query(
        "UPDATE splits SET lower_bound = least(lower_bound, $2), is_closed = is_closed AND $3,
             cpu_seconds = cpu_seconds + $4, peak_memory_bytes = greatest(peak_memory_bytes, $5),
             shared_cores = shared_cores OR $6, statistics = $7, parts_done = parts_done + $8::integer
         WHERE job = $1",
    );
    let add =
        add.bind(job).bind(run.lower_bound.unwrap_or(0.0)).bind(run.proved).bind(run.cpu_seconds);
    let add = add.bind(i64::try_from(run.peak_memory).unwrap_or(i64::MAX)).bind(run.shared_cores);
    add.bind(Json(sum)).bind(is_part).execute(db).await?;
    Ok(())
}
