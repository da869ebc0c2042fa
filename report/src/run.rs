//! What a report is made of.

use ftsp_model::{ParameterChoice, Settings};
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
    pub cpu_seconds: Option<f64>,
    pub starved: bool,
    /// The instance's cost and lower bound in `best_known`.
    pub best_known: Option<f64>,
    pub best_lower_bound: Option<f64>,
    pub program: Option<Value>,
    pub origin: Option<String>,
    /// Whether a tour that came after the deadline has been taken out.
    #[cfg_attr(feature = "rows", sqlx(skip))]
    pub was_late: bool,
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
    /// Whether its lower bound is only the word of an outside program, or of an imported file.
    pub(crate) fn is_bound_claimed(&self) -> bool {
        self.settings["method"] == "external" || (self.origin.is_some() && !self.verified)
    }

    /// Takes out the tours that came after the deadline. Our own methods give a tour however late,
    /// and so could a program under an earlier version.
    pub(crate) fn end_at_deadline(&mut self) {
        let deadline = self.settings["time_limit"].as_f64().map(Settings::deadline);
        let Some(deadline) = deadline.filter(|&it| self.seconds_to_best > Some(it)) else { return };
        self.upper.retain(|&(seconds, _)| seconds <= deadline);
        (self.seconds_to_best, self.cost) = self.upper.last().copied().unzip();
        (self.was_late, self.optimal) = (true, false);
        if self.cost.is_none() {
            self.state = JobState::Failed;
            self.last_failure = Some("its first tour came after its time limit".into());
        }
    }

    /// An external program's command, and the start of the digest of each file that it names.
    pub(crate) fn command(&self) -> Option<String> {
        let (program, text) = (self.program.as_ref()?, |it: &Value| it.as_str().map(String::from));
        let words = Vec::from_iter(program["command"].as_array()?.iter().filter_map(text));
        let file =
            |it: &Value| Some(format!("{} {:.12}", text(&it["path"])?, text(&it["sha256"])?));
        let files = Vec::from_iter(program["files"].as_array()?.iter().filter_map(file));
        Some(format!("{} (SHA-256: {})", words.join(" "), files.join(", ")))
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
