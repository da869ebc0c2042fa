//! Stores what the runs of a split job report. It has passed the usual checks.

use ftsp_model::{BoundKind, Tour};
use ftsp_shared::{Measurements, Step};
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::Error;
use crate::database::stored_nodes;
use crate::session::attempts::Attempt;

/// Keeps a part's tour if it is the best of its job. A tour that is cheaper only by rounding leaves
/// the time to the best as it is.
pub async fn keep_tour(db: &mut PgConnection, attempt: &Attempt, tour: &Tour) -> Result<(), Error> {
    let Some(whole) = attempt.whole else { return Ok(()) };
    let keep = sqlx::query(
        "WITH kept AS (
             UPDATE splits SET cost = $2, tour = $3,
                 seconds_to_best = CASE WHEN exceeds(cost, $2) THEN seconds ELSE seconds_to_best END
             WHERE job = $1 AND cost > $2 AND NOT is_merging
             RETURNING ticket, seconds)
         INSERT INTO improvements (job, ticket, kind, value, seconds)
         SELECT $1, ticket, 'upper', $2, seconds FROM kept ON CONFLICT DO NOTHING",
    );
    keep.bind(whole).bind(tour.cost()).bind(stored_nodes(tour)).execute(db).await?;
    Ok(())
}

/// Notes the bound and the open nodes of a running part. They lapse with its ticket.
pub async fn keep_progress(
    db: &mut PgConnection,
    attempt: &Attempt,
    steps: &[Step],
    open_nodes: Option<u32>,
) -> Result<(), Error> {
    let bounds = steps.iter().filter(|step| step.kind == BoundKind::Lower).map(|step| step.value);
    let bound = bounds.reduce(f64::max);
    if bound.is_none() && open_nodes.is_none() {
        return Ok(());
    }
    let keep = sqlx::query(
        "UPDATE parts SET reported_ticket = $2,
             reported_bound = greatest($3, CASE WHEN reported_ticket = $2 THEN reported_bound END),
             reported_nodes = coalesce($4, CASE WHEN reported_ticket = $2 THEN reported_nodes END)
         WHERE job = $1",
    );
    let keep = keep.bind(attempt.job).bind(attempt.ticket).bind(bound);
    keep.bind(open_nodes.map(i64::from)).execute(db).await?;
    Ok(())
}

/// Records that a handover is waiting in NATS.
///
/// The job's clock catches up with the run's, which went on while no coordinator was in charge.
pub async fn expect_handover(
    db: &mut PgConnection,
    attempt: &Attempt,
    tour: &Tour,
    run: &Measurements,
    key: Option<&str>,
) -> Result<(), Error> {
    let note = sqlx::query(
        "WITH clock AS (
             UPDATE splits SET seconds = resumed_at + $7, ticked_at = clock_timestamp()
             FROM attempts WHERE attempts.ticket = $1 AND splits.job = $6 AND resumed_at + $7 > seconds)
         INSERT INTO arriving_handovers (ticket, data_key, cost, tour, measurements)
         VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
    );
    let note = note.bind(attempt.ticket).bind(key).bind(tour.cost()).bind(stored_nodes(tour));
    note.bind(Json(run)).bind(attempt.whole).bind(run.seconds).execute(db).await?;
    Ok(())
}
