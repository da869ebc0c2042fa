//! A search, saved so that another process can go on with it.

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
}
