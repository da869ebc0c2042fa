//! What the coordinator offers to workers.

use std::fmt;

use ftsp_model::Settings;
use serde::{Deserialize, Serialize};

use crate::ProgramVersion;

/// The right to make one attempt at one job.
///
/// A job draws a new random ticket whenever an attempt is given up. That is the fence: nothing said
/// under an older ticket can end the job or change its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ticket(pub i64);

impl fmt::Display for Ticket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One run of one solver on one instance. It holds no name and no published value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    /// The attempt on offer.
    pub ticket: Ticket,
    /// The instance's key in the store.
    pub instance: String,
    /// What to run. The time limit is that of the whole job, resumed or not.
    pub settings: Settings,
    /// The most memory that the run may hold, in MiB.
    pub memory_limit: Option<u64>,
    /// Whether the run takes tours found elsewhere.
    pub share_bounds: bool,
    /// Whether the run writes a certificate of its lower bound.
    pub proof: bool,
    /// The key, in the store, of the checkpoint to continue from.
    pub checkpoint: Option<String>,
    /// If that checkpoint is a part of a split job, the parts that it learns with. The time limit is
    /// then what that job has left.
    pub group: Option<Group>,
    /// For an external program, where each node lies, if the instance says.
    pub coordinates: Option<Vec<[f64; 2]>>,
    /// For an external program, the version that its solver's results are of, if it has any.
    pub program_version: Option<ProgramVersion>,
}

impl Job {
    /// Whether it is a part of a split job.
    pub fn is_part(&self) -> bool {
        self.group.is_some()
    }
}

/// Parts of one split job that hear each other's [`Lesson`]s. A job with many workers has several
/// groups, so that the traffic does not grow with the square of their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Group {
    /// The split job's number.
    pub job: i64,
    /// The group's among that job's.
    pub number: i64,
}

/// What the run of a part has learned about branching and cuts. No bound rests on it, and it may be lost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lesson {
    /// The run that teaches it.
    pub ticket: Ticket,
    /// In the solver's own encoding.
    #[serde(with = "serde_bytes")]
    pub content: Vec<u8>,
}
