//! The interface of a separator.

use std::cell::OnceCell;
use std::sync::Arc;

use rand::rngs::SmallRng;

use super::clusters::Clusters;
use super::store::SeparationStore;
use super::support::Support;
use crate::components::branch_and_cut::model::cut::Cut;

/// A way to find violated cuts. Each thread has its own.
pub trait Separator {
    /// Looks for cuts that the round's point violates. It gives the `store` either a set of nodes
    /// to [`consider`](SeparationStore::consider), or a finished cut to
    /// [`keep`](SeparationStore::keep). The store also shows what the separators before it have
    /// found.
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, rng: &mut SmallRng);
}

/// Cuts that came into the cut pool together.
pub type Batch = Arc<[Arc<Cut>]>;

/// What the tree tells the separators, besides the point.
#[derive(Clone, Copy, Default)]
pub struct Hints<'a> {
    /// The cuts in the LP, whose sets are good parts for new cuts.
    pub rows: &'a [Arc<Cut>],
    /// The cuts of the cut pool.
    pub pool: &'a [Batch],
    /// The cuts that have just been found at a mean point.
    pub fresh: &'a [Arc<Cut>],
    /// Whether the slow separators should run however many cuts the others find.
    pub thorough: bool,
    /// Whether other threads run the slow separators on mean points. The round then adds fewer cuts,
    /// since each is chosen from more.
    pub is_helped: bool,
}

/// One round of separation, at one point.
pub struct Round<'a> {
    pub support: &'a Support<'a>,
    pub hints: Hints<'a>,
    clusters: OnceCell<Clusters>,
}

impl<'a> Round<'a> {
    pub fn new(support: &'a Support<'a>, hints: Hints<'a>) -> Self {
        Self { support, hints, clusters: OnceCell::new() }
    }

    /// The shrunk support graph. It is computed once in a round, and only the first caller's
    /// `formed` is called with the clusters that form on the way.
    pub fn clusters(&self, formed: impl FnMut(&[usize])) -> &Clusters {
        self.clusters.get_or_init(|| Clusters::shrink(self.support, formed))
    }
}
