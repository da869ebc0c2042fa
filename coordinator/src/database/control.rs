//! Pausing, resuming, cancelling and retrying. Each only changes the database: the coordinator then
//! withdraws offers, and answers the next heartbeat of each running job.

use sqlx::PgConnection;

use super::{CampaignId, Database, begin_change, splits};
use crate::Error;

/// A change to a campaign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// Start no more jobs, and have the running ones handed back.
    Pause,
    /// Undo a pause.
    Resume,
    /// Give up every job that is pending or running.
    Cancel,
    /// Queue the failed and cancelled jobs again.
    Retry,
}

impl Database {
    /// Changes a campaign, and returns how many of its jobs that concerns.
    pub async fn control(&self, campaign: CampaignId, control: Control) -> Result<i64, Error> {
        let statement = match control {
            Control::Pause | Control::Resume => {
                "WITH switched AS (UPDATE campaigns SET paused = $2 WHERE id = $1)
                 SELECT count(*) FROM whole_jobs
                 WHERE campaign_id = $1 AND state IN ('pending', 'running')"
            }
            Control::Cancel => {
                "WITH cancelled AS (
                     UPDATE jobs SET state = 'cancelled', ticket = DEFAULT,
                         interrupted = interrupted OR state <> 'pending'
                     WHERE solver IN (SELECT id FROM solvers WHERE campaign = $1)
                         AND state IN ('pending', 'running', 'split') AND whole IS NULL
                     RETURNING id),
                 ended AS (
                     UPDATE attempts SET ending = 'cancelled', ended_at = clock_timestamp()
                     WHERE ending IS NULL AND job IN (TABLE cancelled))
                 SELECT count(*) FROM cancelled"
            }
            Control::Retry => {
                "WITH queued AS (
                     UPDATE jobs SET failures = 0, losses = 0, state = CASE
                         WHEN whole IS NOT NULL THEN 'held'
                         WHEN id IN (SELECT job FROM splits) THEN 'split'
                         ELSE 'pending'
                     END
                     WHERE solver IN (SELECT id FROM solvers WHERE campaign = $1)
                         AND state IN ('failed', 'cancelled')
                     RETURNING id, whole),
                 reopened AS (UPDATE splits SET is_merging = false WHERE job IN (SELECT id FROM queued))
                 SELECT count(*) FROM queued WHERE whole IS NULL"
            }
        };
        let mut connection = self.pool.acquire().await?;
        let mut change = begin_change(&mut connection).await?;
        let jobs = sqlx::query_scalar(statement).bind(campaign).bind(control == Control::Pause);
        let jobs = jobs.fetch_one(&mut *change).await?;
        if control == Control::Cancel {
            let split = sqlx::query_scalar(
                "SELECT job FROM splits JOIN named_jobs ON id = job WHERE campaign_id = $1",
            );
            let split = split.bind(campaign).fetch_all(&mut *change).await?;
            splits::hold_parts(&mut change, &split).await?;
        }
        if matches!(control, Control::Cancel | Control::Retry) {
            revise(&mut change, campaign).await?;
        }
        change.commit().await?;
        Ok(jobs)
    }
}

/// Makes the coordinator replace the campaign's offers.
pub(super) async fn revise(db: &mut PgConnection, campaign: CampaignId) -> Result<(), Error> {
    let revise = sqlx::query("UPDATE campaigns SET revision = revision + 1 WHERE id = $1");
    revise.bind(campaign).execute(db).await?;
    Ok(())
}
