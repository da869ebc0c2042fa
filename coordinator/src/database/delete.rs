//! Deleting a campaign. The best known tours stay, and so does each instance's best verified certificate.

use sqlx::PgConnection;

use super::{CampaignId, Database, begin_change, splits};
use crate::Error;

impl Database {
    /// Deletes a campaign that has no running job.
    pub async fn delete(&self, campaign: CampaignId) -> Result<(), Error> {
        let mut connection = self.pool.acquire().await?;
        let mut change = begin_change(&mut connection).await?;
        let jobs =
            sqlx::query_as("SELECT id, state = 'running' FROM whole_jobs WHERE campaign_id = $1");
        let jobs: Vec<(i64, bool)> = jobs.bind(campaign).fetch_all(&mut *change).await?;
        if jobs.iter().any(|&(_, is_running)| is_running) {
            let cause = "the campaign has running jobs: `ftsp campaign cancel` ends them";
            return Err(Error::Request(cause.into()));
        }
        let keep = sqlx::query(
            "UPDATE certificates SET job = NULL, source = 'campaign ' || best.campaign
             FROM (
                 SELECT DISTINCT ON (certificates.hash) certificates.id, campaign, campaign_id
                 FROM certificates LEFT JOIN named_jobs ON named_jobs.id = job
                 WHERE certificates.state = 'verified'
                 ORDER BY certificates.hash, is_optimal DESC, lower_bound DESC, job NULLS FIRST
             ) AS best
             WHERE certificates.id = best.id AND campaign_id = $1",
        );
        keep.bind(campaign).execute(&mut *change).await?;
        delete_jobs(&mut change, &Vec::from_iter(jobs.into_iter().map(|(id, _)| id))).await?;
        let delete = sqlx::query(
            "WITH solvers AS (DELETE FROM solvers WHERE campaign = $1) DELETE FROM campaigns WHERE id = $1",
        );
        delete.bind(campaign).execute(&mut *change).await?;
        Ok(change.commit().await?)
    }
}

/// Deletes whole jobs, with all that refers to them.
pub(super) async fn delete_jobs(db: &mut PgConnection, jobs: &[i64]) -> Result<(), Error> {
    let split = sqlx::query_scalar("SELECT job FROM splits WHERE job = ANY($1)").bind(jobs);
    for job in split.fetch_all(&mut *db).await? {
        splits::dissolve(db, job).await?;
    }
    // This waits for a copy that is under way, so that the next statement sees that checkpoint.
    let arriving = sqlx::query("DELETE FROM arriving_checkpoints WHERE job = ANY($1)");
    arriving.bind(jobs).execute(&mut *db).await?;
    sqlx::query(include_str!("queries/delete_jobs.sql")).bind(jobs).execute(db).await?;
    Ok(())
}
