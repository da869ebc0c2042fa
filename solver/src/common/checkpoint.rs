//! A search, saved so that other processes can go on with it.

use ftsp_model::ContentHash;
use serde::{Deserialize, Serialize};

/// An unfinished certificate, and the number of its cases.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PartialCertificate {
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
    pub cases: u64,
}

/// The best tour, open nodes and cuts of an unfinished P-B&C run.
///
/// Its bounds are taken on trust, so it must come from a run of the same version. One from another
/// instance, or a malformed one, is ignored and the search starts afresh.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(crate) instance: ContentHash,
    pub(crate) tour: Vec<usize>,
    /// The kind of tree that saved it. `search` holds the open nodes in the encoding of that kind.
    pub(crate) kind: String,
    #[serde(with = "serde_bytes")]
    pub(crate) search: Vec<u8>,
    pub(crate) certificate: Option<PartialCertificate>,
    /// Whether its nodes are only a [`Part`] of the tree.
    pub(crate) is_part: bool,
}

/// Some open nodes of a split tree, which another run can search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// What that run must [resume](crate::Host::resume). Give it a seed of its own, or all parts will
    /// look for tours alike.
    pub checkpoint: Checkpoint,
    /// None of its tours costs less.
    pub lower_bound: f64,
    /// How many nodes it has. A scout has none, and only looks for tours.
    pub open_nodes: usize,
}

/// What a run of a split tree leaves to others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Handover {
    /// The nodes that it has not searched. There are none if it has come to its end.
    pub parts: Vec<Part>,
    /// None of the run's tours that are in no part costs less.
    pub lower_bound: f64,
    /// Whether it has proved that none of those beats its best tour.
    pub is_closed: bool,
    /// Its piece of the certificate, which `ftsp_proof::Joiner` joins to the others.
    pub certificate: Option<Vec<u8>>,
}
