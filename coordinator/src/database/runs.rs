//! All that a report needs of some campaigns, as they stood at one moment.

use std::collections::HashMap;

use ftsp_report::{Run, Source};
use sqlx::Connection;

use super::Database;
use crate::Error;

impl Source for Database {
    type Error = Error;

    async fn runs(&self, campaigns: &[String]) -> Result<(Vec<Run>, i64), Error> {
        for name in campaigns {
            self.campaign(name).await?;
        }
        type History = (String, String, String, i64, bool, Vec<f64>, Vec<f64>);
        let mut connection = self.pool.acquire().await?;
        let mut moment =
            connection.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
        // Compiling these queries takes Postgres longer than running them.
        sqlx::query("SET LOCAL jit = off").execute(&mut *moment).await?;
        let runs = sqlx::query_as(include_str!("queries/report_runs.sql")).bind(campaigns);
        let mut runs: Vec<Run> = runs.fetch_all(&mut *moment).await?;
        let history = sqlx::query_as(include_str!("queries/report_history.sql")).bind(campaigns);
        let history: Vec<History> = history.fetch_all(&mut *moment).await?;
        let conflicts =
            sqlx::query_scalar("SELECT count(*) FROM conflicts WHERE campaign = ANY($1)");
        let conflicts = conflicts.bind(campaigns).fetch_one(&mut *moment).await?;
        moment.rollback().await?;

        let key =
            |run: &Run| (run.campaign.clone(), run.instance.clone(), run.solver.clone(), run.seed);
        let mut by_job: HashMap<_, _> = runs.iter_mut().map(|run| (key(run), run)).collect();
        for (campaign, instance, solver, seed, is_upper, seconds, values) in history {
            if let Some(run) = by_job.get_mut(&(campaign, instance, solver, seed)) {
                let steps = if is_upper { &mut run.upper } else { &mut run.lower };
                steps.extend(seconds.into_iter().zip(values));
            }
        }
        Ok((runs, conflicts))
    }
}
