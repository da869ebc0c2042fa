//! What an archive says of its campaign. Users keep these files, so no name here may change, and a new
//! field needs a default.

use ftsp_shared::{ProgramVersion, Step};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::campaign::Presentation;

/// Raise this when an earlier version would misread an archive.
pub const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// What tells the campaign from a namesake.
    pub uid: String,
    pub name: String,
    pub share_bounds: bool,
    pub instances: Vec<InstanceEntry>,
    pub solvers: Vec<SolverEntry>,
}

#[derive(Serialize, Deserialize)]
pub struct InstanceEntry {
    pub name: String,
    /// The key of the blob with its costs and families.
    pub data: String,
    pub presentation: Presentation,
}

#[derive(Serialize, Deserialize)]
pub struct SolverEntry {
    pub label: String,
    /// As the database keeps them.
    pub settings: Value,
    pub memory_limit: Option<u32>,
    pub proof: bool,
    pub split: u32,
    pub jobs: Vec<JobEntry>,
}

/// A job with neither a result nor a failure had not ended.
#[derive(Serialize, Deserialize)]
pub struct JobEntry {
    pub instance: String,
    pub seed: i64,
    pub failure: Option<String>,
    pub result: Option<ResultEntry>,
}

impl JobEntry {
    /// That of its result, if it has one.
    pub fn ticket(&self) -> Option<i64> {
        self.result.as_ref().map(|result| result.ticket)
    }
}

/// Its fields are columns of the tables `attempts` and `results`, but for the last two.
#[derive(Serialize, Deserialize)]
pub struct ResultEntry {
    /// The attempt's random number, by which a run is known in every database.
    pub ticket: i64,
    pub origin: Option<String>,
    pub worker: String,
    pub host: String,
    pub cpu_model: String,
    pub version: String,
    pub git_commit: Option<String>,
    pub started_at: String,
    pub ended_at: String,
    pub cost: f64,
    pub tour: Vec<usize>,
    pub lower_bound: Option<f64>,
    pub seconds: f64,
    pub seconds_to_best: f64,
    pub cpu_seconds: f64,
    pub peak_memory_bytes: i64,
    pub resumed: bool,
    pub shared_cores: Option<bool>,
    pub workers: i32,
    pub statistics: Map<String, Value>,
    pub program: Option<ProgramVersion>,
    pub log: Option<String>,
    pub history: Vec<Step>,
    /// The key of the blob with its certificate.
    pub certificate: Option<String>,
}
