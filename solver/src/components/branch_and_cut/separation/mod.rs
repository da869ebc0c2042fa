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
#[cfg(test)]
mod example;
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
mod stock;
mod stock_outside;
mod stock_row;
mod stock_set;
mod store;
mod support;
mod tabu;
#[cfg(test)]
mod tests;

pub use clique::Clique;
use ftsp_model::Parameters;
use rand::rngs::SmallRng;
pub use separator::{Batch, Hints, Round, Separator};
pub use store::SeparationStore;
pub use support::Support;

use crate::components::branch_and_cut::model::cut::Cut;

/// One thread's separators, and how their cuts are selected.
pub struct Separation {
    /// The separators run in this order. Without the first two, a subtour could pass unseen.
    pub separators: Vec<Box<dyn Separator>>,
    /// Whether a proposed set may give a family-share cut.
    pub family_shares: bool,
    /// The most cuts of one round, the most in an order in pieces, and the most that have teeth.
    pub most_cuts: usize,
    pub most_cuts_in_pieces: usize,
    pub most_toothed_cuts: usize,
    /// Whether binding cuts go into the cut pool.
    pub fills_cut_pool: bool,
    /// Whether a running mean of the LP's points is separated too.
    pub uses_mean_point: bool,
}

impl Separation {
    /// The separators that `parameters` switch on.
    pub fn new(parameters: &Parameters) -> Self {
        let all: [(bool, Box<dyn Separator>); _] = [
            (true, Box::new(single_stop::SingleStops)),
            (true, Box::new(components::Components)),
            (
                true,
                Box::new(pooled::KnownCuts { most_pooled: parameters.separation_most_pooled_cuts }),
            ),
            (
                parameters.separation_tabu,
                Box::new(tabu::TabuSearch { enough: parameters.separation_tabu_cuts }),
            ),
            (true, Box::new(stock::StockRows { rounds: parameters.separation_stock_rounding })),
            (parameters.separation_fans, Box::new(fan::Fans)),
            (parameters.separation_shrinking, Box::new(shrinking::Shrinking)),
            (
                parameters.separation_max_flow,
                Box::new(max_flow::MaxFlow { is_last_resort: parameters.separation_max_flow_last }),
            ),
            (parameters.separation_family_flows, Box::new(family::FamilyFlows)),
            (parameters.separation_stock_flows, Box::new(stock_outside::StockFlows)),
            (
                parameters.separation_parity,
                Box::new(parity::DominoParity {
                    threshold: parameters.separation_parity_threshold,
                }),
            ),
        ];
        Self {
            separators: all.into_iter().filter_map(|(is_on, each)| is_on.then_some(each)).collect(),
            family_shares: parameters.separation_family_shares,
            most_cuts: parameters.separation_most_cuts.unwrap_or(usize::MAX),
            most_cuts_in_pieces: parameters.separation_most_cuts_in_pieces,
            most_toothed_cuts: parameters.separation_most_toothed_cuts,
            fills_cut_pool: parameters.separation_cut_pool,
            uses_mean_point: parameters.separation_mean_point,
        }
    }

    /// Runs one round, and returns its cuts, the best first. A whole point that is not a tour
    /// always gives one.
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
        let in_pieces = support.problem.stock().map_or(usize::MAX, |_| self.most_cuts_in_pieces);
        let share = |most: usize| if hints.is_helped { most.div_ceil(3) } else { most };
        store.best(share(self.most_cuts).min(in_pieces), share(self.most_toothed_cuts))
    }
}
