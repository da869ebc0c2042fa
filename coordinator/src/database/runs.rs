//! All that a report needs of some campaigns, as they stood at one moment.

use std::collections::HashMap;

use ftsp_model::ParameterChoice;
use serde_json::Value;
use sqlx::Connection;

use super::Database;
use crate::Error;

/// A bound's improvements in order: when, and to what.
pub(crate) type Steps = Vec<(f64, f64)>;

/// A row of the view `runs`, with its history.
#[derive(Clone, Debug, Default, sqlx::FromRow)]
pub(crate) struct Run {
    pub campaign: String,
    pub instance: String,
    pub hash: String,
    pub solver: String,
    pub seed: i64,
    pub state: String,
    pub attempts: i64,
    pub last_failure: Option<String>,
    pub optimal: bool,
    pub verified: bool,
    pub cost: Option<f64>,
    pub lower_bound: Option<f64>,
    pub seconds: Option<f64>,
    pub seconds_to_best: Option<f64>,
    /// Without the seed.
    pub settings: Value,
    pub shared: bool,
    pub resumed: bool,
    pub cpu_model: Option<String>,
    /// The version and commit of `ftsp`.
    pub build: Option<String>,
    pub similarity: Value,
    pub choices: Value,
    #[sqlx(skip)]
    pub upper: Steps,
    #[sqlx(skip)]
    pub lower: Steps,
}

impl Run {
    pub fn is_done(&self) -> bool {
        self.cost.is_some()
    }

    /// Workers' statistics are not checked, so a part that cannot be read is left out.
    pub fn choices(&self) -> Vec<ParameterChoice> {
        serde::Deserialize::deserialize(&self.choices).unwrap_or_default()
    }

    pub fn similarity(&self) -> Vec<f64> {
        serde::Deserialize::deserialize(&self.similarity).unwrap_or_default()
    }
}

impl Database {
    /// The runs, by campaign, solver, instance and seed, and how many refuted bounds they claimed.
    pub(crate) async fn runs(&self, campaigns: &[String]) -> Result<(Vec<Run>, i64), Error> {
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
