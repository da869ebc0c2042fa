//! Detects a stalled queue, which holds offers and delivers none, as NATS servers have been known to do after
//! a purge or a restart. No request fails then, so only Postgres can tell.

use std::time::{Duration, Instant};

use ftsp_shared::Queue;
use sqlx::PgConnection;

use super::workers::Candidate;
use crate::Error;

/// The time between checks, which is far longer than an idle worker takes to find a job.
const CHECK_INTERVAL: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct StallDetector {
    /// The time of the last check, and whether it saw a stall.
    last: Option<(Instant, bool)>,
}

impl StallDetector {
    /// Fails if twice in a row a worker has stood idle beside a `waiting` subject that it could serve.
    pub async fn check(&mut self, db: &mut PgConnection, waiting: &[String]) -> Result<(), Error> {
        if self.last.is_some_and(|(at, _)| at.elapsed() < CHECK_INTERVAL) {
            return Ok(());
        }
        let idle = sqlx::query_as::<_, Candidate>(
            "SELECT name, host, campaign, widest, capabilities, version FROM workers
             WHERE trouble IS NULL AND heard_at > now() - $1 AND name NOT IN (
                 SELECT worker FROM attempts WHERE ending IS NULL OR ended_at > now() - $1)",
        );
        let idle = idle.bind(CHECK_INTERVAL).fetch_all(db).await?;
        let mut queues = waiting.iter().filter_map(|subject| Queue::from_subject(subject));
        let is_stalled = queues.any(|queue| idle.iter().any(|worker| worker.can_serve(&queue)));
        match self.last.replace((Instant::now(), is_stalled)) {
            Some((_, true)) if is_stalled => {
                Err(Error::Stuck("idle workers get no jobs from NATS"))
            }
            _ => Ok(()),
        }
    }
}
