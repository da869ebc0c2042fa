//! The retry policy: what follows an attempt that ends without a result.

use ftsp_shared::Blame;
use sqlx::PgConnection;

use super::set_aside::printable;
use crate::Error;
use crate::database::{LEASE, begin_change};

/// A job fails for good after this many failures, provided that the last one can be believed. That
/// is so if the job itself is to blame, if the worker finished its previous job, or if no other
/// worker is left to try. The proviso matters because a sick worker is idle, and so is the first to
/// take a job that has failed.
const ENOUGH_FAILURES: i32 = 3;

/// In any case it fails after this many failures, or this many losses that seem none of its fault.
/// Pre-emption is common, but a job that brings its machines down must not do so for ever.
pub const MOST_RETRIES: i32 = 20;

/// Why an attempt ends without a result.
pub enum Abort {
    HandedBack,
    Failed(Blame, String),
    Lost,
}

/// Gives up the attempts whose lease has run out, and forgets silent workers. An attempt whose
/// handover is on its way needs no worker.
pub async fn expire_leases(db: &mut PgConnection) -> Result<(), Error> {
    let silent = sqlx::query_scalar(
        "WITH forgotten AS (DELETE FROM workers WHERE heard_at < now() - $1)
         SELECT ticket FROM attempts
         WHERE ending IS NULL AND heard_at < now() - $1
             AND ticket NOT IN (SELECT ticket FROM arriving_handovers)",
    );
    let tickets: Vec<i64> = silent.bind(LEASE).fetch_all(&mut *db).await?;
    if !tickets.is_empty() {
        tracing::warn!("{} running jobs have lost their worker, and will run again", tickets.len());
        let mut change = begin_change(db).await?;
        give_up(&mut change, &tickets, Abort::Lost).await?;
        change.commit().await?;
    }
    Ok(())
}

/// Ends open attempts, and gives their jobs new tickets.
pub async fn give_up(db: &mut PgConnection, tickets: &[i64], abort: Abort) -> Result<(), Error> {
    let is_final = matches!(abort, Abort::Failed(Blame::Instance, _));
    let enough_failures = if is_final { 1 } else { ENOUGH_FAILURES };
    let (ending, blame, reason) = match abort {
        Abort::HandedBack => ("handed back", None, None),
        Abort::Failed(blame, reason) => ("failed", Some(name(blame)), Some(printable(&reason))),
        Abort::Lost => {
            ("lost", None, Some(format!("its worker was silent for {} s", LEASE.as_secs())))
        }
    };
    let give_up = sqlx::query(include_str!("queries/give_up.sql"));
    let give_up = give_up.bind(tickets).bind(ending).bind(blame).bind(reason);
    give_up.bind(enough_failures).bind(MOST_RETRIES).execute(db).await?;
    Ok(())
}

fn name(blame: Blame) -> &'static str {
    match blame {
        Blame::Job | Blame::Instance => "job",
        Blame::Unknown => "unknown",
        Blame::Machine => "machine",
        Blame::Cluster => "cluster",
    }
}
