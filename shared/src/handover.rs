//! What a run of a split job leaves behind. It travels in the store, as a [`blob`](crate::blob).

use serde::{Deserialize, Serialize};

/// The most parts into which one run splits.
pub const MOST_PARTS: usize = 32;

/// The nodes that a run has not searched, and the proof about those that it has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Handover {
    /// The parts, each of which becomes a job.
    pub parts: Vec<Part>,
    /// The run's piece of the certificate.
    #[serde(with = "serde_bytes")]
    pub certificate: Option<Vec<u8>>,
}

impl Handover {
    /// The size of its parts and its piece.
    pub fn bytes(&self) -> usize {
        let parts = self.parts.iter().map(|part| &part.checkpoint);
        parts.chain(&self.certificate).map(Vec::len).sum()
    }
}

/// Some open nodes of a split tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// None of its tours costs less.
    pub lower_bound: f64,
    /// How many nodes it has.
    pub open_nodes: u32,
    /// The checkpoint from which a worker of the same build searches it.
    #[serde(with = "serde_bytes")]
    pub checkpoint: Vec<u8>,
}
