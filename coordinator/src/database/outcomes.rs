//! What a tuning needs to know of a campaign's runs.

use ftsp_model::Settings;
use ftsp_shared::ProgramVersion;
use sqlx::types::Json;

use super::Database;
use crate::{Campaign, Error};

/// How a job has ended. One that has failed, or found its tour too late, has no cost.
#[derive(sqlx::FromRow)]
pub(crate) struct Outcome {
    pub label: String,
    pub hash: String,
    pub cost: Option<f64>,
    /// The time of the proof, or else of the best tour.
    pub seconds: Option<f64>,
    pub program: Option<Json<ProgramVersion>>,
}

impl Database {
    /// Those of the campaign's instances and seeds. An earlier file may have submitted others.
    pub(crate) async fn outcomes(&self, campaign: &Campaign) -> Result<Vec<Outcome>, Error> {
        let outcomes = sqlx::query_as(
            "SELECT solver AS label, hash, program, CASE WHEN seconds_to_best <= $4 + $5 * time_limit THEN cost::float8 END AS cost,
                 CASE settings ->> 'method' WHEN 'pbc' THEN seconds ELSE seconds_to_best END::float8 AS seconds
             FROM whole_jobs LEFT JOIN results ON job = id
             WHERE campaign = $1 AND hash = ANY($2) AND seed = ANY($3)
             ORDER BY hash, seed",
        );
        let hashes = Vec::from_iter(campaign.instances.iter().map(|it| it.hash.as_str()));
        let outcomes = outcomes.bind(&campaign.name).bind(hashes).bind(&campaign.solvers[0].seeds);
        // The deadline is linear in the limit, so two of its values give it for every job.
        let [grace, after_a_second] = [0.0, 1.0].map(Settings::deadline);
        Ok(outcomes.bind(grace).bind(after_a_second - grace).fetch_all(&self.pool).await?)
    }
}
