//! Notices a queue that holds offers and delivers none, as NATS servers have been known to do after
//! a purge or a restart. No request fails then, so only Postgres can tell.

use std::time::{Duration, Instant};

use sqlx::PgConnection;

use crate::Error;

/// Far longer than an idle worker takes to find a job.
const CHECK_INTERVAL: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Watch {
    /// When it last looked, and whether it saw a standstill.
    last: Option<(Instant, bool)>,
}

impl Watch {
    /// Fails if twice in a row a worker has stood idle beside a pending job that it could take.
    pub async fn check(&mut self, db: &mut PgConnection) -> Result<(), Error> {
        if self.last.is_some_and(|(at, _)| at.elapsed() < CHECK_INTERVAL) {
            return Ok(());
        }
        let is_still = sqlx::query_scalar(
            "WITH idle AS (
                 SELECT campaign, max(cores) AS cores FROM workers
                 WHERE heard_at > now() - $1 AND name NOT IN (
                     SELECT worker FROM attempts WHERE ending IS NULL OR ended_at > now() - $1)
                 GROUP BY campaign)
             SELECT EXISTS (
                 SELECT FROM idle, named_jobs
                 WHERE state = 'pending' AND NOT paused AND threads <= cores
                     AND (idle.campaign = campaign_id) IS NOT FALSE)",
        );
        let is_still: bool = is_still.bind(CHECK_INTERVAL).fetch_one(db).await?;
        match self.last.replace((Instant::now(), is_still)) {
            Some((_, true)) if is_still => Err(Error::Stuck("idle workers get no jobs from NATS")),
            _ => Ok(()),
        }
    }
}
