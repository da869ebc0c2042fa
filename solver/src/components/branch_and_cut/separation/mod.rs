//! Separation: finding cuts that a point violates (section 3.1.1.1).
//!
//! As in the thesis, most separators only propose a set of nodes. The [`store`] then makes the
//! strongest cut that the set allows. Directed points are treated as undirected, since a tour
//! leaves a set as often as it enters it.

mod clique;
mod clusters;
mod components;
mod dependencies;
mod domino;
mod entry_bound;
mod family;
mod fan;
mod flow;
mod forest;
mod max_flow;
mod parity;
mod pooled;
mod root;
mod single_stop;
mod store;
mod support;
mod tabu;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use clique::Clique;
use rand::Rng;
pub use support::Support;

use self::clusters::Clusters;
use self::store::SeparationStore;
use crate::components::branch_and_cut::model::cut::Cut;

/// The thesis's separators stop at this many cuts.
const THESIS_CUTS: usize = 25;
/// The most cuts of one tuned round, and the most of them that have teeth. Those are dense, and
/// alike.
const TUNED_CUTS: usize = 300;
const TOOTHED_CUTS: usize = 60;
/// Many of the pool's cuts are alike, so a round takes only this many.
const POOLED_CUTS: usize = 100;
/// With this many from a mean point, the point itself needs no flows.
const ENOUGH_FRESH_CUTS: usize = 30;
/// Cuts with teeth are sought when the other separators find fewer cuts than this.
const FEW_CUTS: usize = 60;

/// Which separators run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separators {
    /// CC and RFV cuts: from components, then tabu search, and if both fail, maximum flows.
    Thesis,
    /// Every kind of cut: known ones, fans, maximum flows of nodes and of families, and then
    /// parity.
    Tuned,
}

/// What a round of the tuned separators can draw on.
#[derive(Clone, Copy, Default)]
pub struct Round<'a> {
    /// The cuts in the LP, whose sets are good parts for new cuts.
    pub rows: &'a [Arc<Cut>],
    /// Those that have bound other subproblems.
    pub pool: &'a [Arc<Cut>],
    /// Those that have just been found at a mean point.
    pub fresh: &'a [Arc<Cut>],
    /// Whether to seek cuts with teeth however many others there are.
    pub thorough: bool,
}

/// Violated cuts, the best first. A whole point that is no tour always gives one.
pub fn separate(
    support: &Support,
    separators: Separators,
    round: Round,
    rng: &mut impl Rng,
    stop: &dyn Fn() -> bool,
) -> Vec<Cut> {
    let mut store = SeparationStore::new(support, separators == Separators::Tuned);
    store.stop = stop;
    single_stop::separate(support, &mut store);
    components::separate(support, &mut store);
    match separators {
        Separators::Thesis => {
            tabu::separate(support, &mut store, THESIS_CUTS, rng);
            if store.len() == 0 {
                max_flow::separate(&Clusters::shrink(support, |_| ()), &mut store);
            }
            store.best(usize::MAX, 0)
        }
        Separators::Tuned => {
            pooled::separate(support, round.fresh, usize::MAX, &mut store);
            let is_helped = store.len() >= ENOUGH_FRESH_CUTS && !round.fresh.is_empty();
            pooled::separate(support, round.pool, POOLED_CUTS, &mut store);
            fan::separate(support, &mut store);
            if !is_helped {
                let clusters = Clusters::shrink(support, |cluster| store.consider(cluster));
                max_flow::separate(&clusters, &mut store);
                family::separate(support, &clusters, &mut store);
            }
            if round.thorough || store.len() < FEW_CUTS {
                parity::separate(support, round.rows, &mut store, rng);
            }
            store.best(TUNED_CUTS, TOOTHED_CUTS)
        }
    }
}
