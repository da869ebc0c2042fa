//! A search, saved so that another process can go on with it.

use ftsp_model::ContentHash;
use serde::{Deserialize, Serialize};

/// The best tour, open nodes and cuts of an unfinished P-B&C run.
///
/// Its bounds are taken on trust, so it must come from a run of the same version. One from another
/// instance, or a malformed one, is ignored and the search starts afresh.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(crate) instance: ContentHash,
    pub(crate) tour: Vec<usize>,
    /// The open nodes, as the search that saved them encodes them.
    #[serde(default)]
    pub(crate) search: Vec<u8>,
}
