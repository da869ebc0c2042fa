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
mod separator;
mod shrinking;
mod single_stop;
mod store;
mod support;
mod tabu;
#[cfg(test)]
mod tests;

pub use clique::Clique;
use rand::rngs::SmallRng;
pub use separator::{Hints, Round, Separator};
pub use store::SeparationStore;
pub use support::Support;

use crate::components::branch_and_cut::model::cut::Cut;

/// The thesis's tabu search stops at this many cuts.
const THESIS_CUTS: usize = 25;
/// The most cuts of one tuned round, and the most of them that have teeth. Cuts with teeth are dense,
/// and alike.
const TUNED_CUTS: usize = 300;
const TOOTHED_CUTS: usize = 60;
/// The most cuts that a tuned round takes from the cut pool.
const POOLED_CUTS: usize = 100;
/// Cuts with teeth are sought when the other separators find fewer cuts than this.
const FEW_CUTS: usize = 60;

/// One thread's separators, and how their cuts are selected.
pub struct Separation {
    /// They run in this order. Without the first two, a subtour could pass unseen.
    pub separators: Vec<Box<dyn Separator>>,
    /// Whether a proposed set may give a family-share cut.
    pub family_shares: bool,
    /// The most cuts of one round, and the most of those that have teeth.
    pub most_cuts: usize,
    pub most_toothed_cuts: usize,
    /// Whether binding cuts go into the cut pool.
    pub fills_cut_pool: bool,
    /// Whether a running mean of the LP's points is separated too.
    pub uses_mean_point: bool,
}

impl Separation {
    /// CC and RFV cuts: from components, then tabu search, and if both fail, maximum flows.
    pub fn thesis() -> Self {
        Self {
            separators: vec![
                Box::new(single_stop::SingleStops),
                Box::new(components::Components),
                Box::new(tabu::TabuSearch { enough: THESIS_CUTS }),
                Box::new(max_flow::MaxFlow { is_last_resort: true }),
            ],
            family_shares: false,
            most_cuts: usize::MAX,
            most_toothed_cuts: 0,
            fills_cut_pool: false,
            uses_mean_point: false,
        }
    }

    /// Every kind of cut: known ones, fans, maximum flows of nodes and of families, and then parity.
    pub fn tuned() -> Self {
        Self {
            separators: vec![
                Box::new(single_stop::SingleStops),
                Box::new(components::Components),
                Box::new(pooled::KnownCuts { most_pooled: POOLED_CUTS }),
                Box::new(fan::Fans),
                Box::new(shrinking::Shrinking),
                Box::new(max_flow::MaxFlow { is_last_resort: false }),
                Box::new(family::FamilyFlows),
                Box::new(parity::DominoParity { threshold: FEW_CUTS }),
            ],
            family_shares: true,
            most_cuts: TUNED_CUTS,
            most_toothed_cuts: TOOTHED_CUTS,
            fills_cut_pool: true,
            uses_mean_point: true,
        }
    }

    /// Runs one round, and returns its cuts, the best first. A whole point that is not a tour always
    /// gives one.
    pub fn separate(
        &mut self,
        support: &Support,
        hints: Hints,
        rng: &mut SmallRng,
        stop: &dyn Fn() -> bool,
    ) -> Vec<Cut> {
        let round = Round::new(support, hints);
        let mut store = SeparationStore::new(support, self.family_shares);
        store.stop = stop;
        for separator in &mut self.separators {
            separator.separate(&round, &mut store, rng);
        }
        store.best(self.most_cuts, self.most_toothed_cuts)
    }
}
