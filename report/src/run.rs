//! What a report is made of.

use ftsp_model::ParameterChoice;
use serde_json::Value;

/// A bound's improvements in order: when, and to what.
pub type Steps = Vec<(f64, f64)>;

/// Where a job is in its life.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
#[cfg_attr(
    feature = "rows",
    derive(sqlx::Type),
    sqlx(type_name = "text", rename_all = "lowercase")
)]
pub enum JobState {
    #[default]
    Pending,
    Running,
    Done,
    Failed,
    Cancelled,
}

/// A row of the view `runs`, with its history.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "rows", derive(sqlx::FromRow))]
#[expect(missing_docs, reason = "docs/sql.md describes the columns")]
pub struct Run {
    pub campaign: String,
    pub instance: String,
    pub hash: String,
    pub solver: String,
    pub seed: i64,
    pub state: JobState,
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
    pub memory_limit: Option<i64>,
    pub shared: bool,
    pub split: i32,
    pub resumed: bool,
    pub cpu_model: Option<String>,
    /// The version and commit of `ftsp`.
    pub build: Option<String>,
    pub similarity: Value,
    pub choices: Value,
    #[cfg_attr(feature = "rows", sqlx(skip))]
    pub upper: Steps,
    #[cfg_attr(feature = "rows", sqlx(skip))]
    pub lower: Steps,
}

impl Run {
    /// Whether its lower bound is only an outside program's word.
    pub(crate) fn is_external(&self) -> bool {
        self.settings["method"] == "external"
    }

    pub(crate) fn is_done(&self) -> bool {
        self.cost.is_some()
    }

    /// Workers' statistics are not checked, so a part that cannot be read is left out.
    pub(crate) fn choices(&self) -> Vec<ParameterChoice> {
        serde::Deserialize::deserialize(&self.choices).unwrap_or_default()
    }

    pub(crate) fn similarity(&self) -> Vec<f64> {
        serde::Deserialize::deserialize(&self.similarity).unwrap_or_default()
    }
}
