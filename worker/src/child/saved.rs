//! A job's checkpoint: the solver's own, and the account of the run so far.

use ftsp_shared::blob;
use ftsp_solver::Checkpoint;
use serde::{Deserialize, Serialize};

use super::usage::{self, Meter};
use crate::identity::build;

/// What a job has used, over all the attempts that lead to a checkpoint.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Spent {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_memory: u64,
    pub shared_cores: bool,
}

impl Spent {
    /// Adds what a run of `seconds` has used.
    pub fn and_this_run(self, seconds: f64, meter: &Meter) -> Self {
        Self {
            seconds: self.seconds + seconds,
            cpu_seconds: self.cpu_seconds + meter.cpu_seconds(),
            peak_memory: self.peak_memory.max(usage::peak_memory()),
            shared_cores: self.shared_cores || meter.shared_cores,
        }
    }
}

/// The cost of the best tour, and when it was found.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Best {
    pub cost: f64,
    pub seconds: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Saved {
    build: String,
    pub spent: Spent,
    pub best: Option<Best>,
    pub checkpoint: Checkpoint,
    /// Whether a certificate cannot be continued, as when it grew too large.
    pub lost_certificate: bool,
}

impl Saved {
    pub fn new(
        spent: Spent,
        best: Option<Best>,
        checkpoint: Checkpoint,
        lost_certificate: bool,
    ) -> Self {
        Self { build: build(), spent, best, checkpoint, lost_certificate }
    }

    /// Reads a checkpoint of this very build. Another build's open nodes might mean something else here,
    /// and a proof must not rest on them: the job then starts afresh, with all its time.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        blob::decode::<Self>(bytes).ok().filter(|saved| saved.build == build())
    }
}
