//! Finding cuts that a point violates (section 3.1.1.1).
//!
//! As in the thesis, a separator only proposes a set of nodes. [`harvest`] then makes the strongest
//! cut that the set allows. Directed points are treated as undirected, since a tour leaves a set as
//! often as it enters it.

mod clusters;
mod comb;
mod components;
mod entry;
mod family;
mod flow;
mod harvest;
mod max_flow;
mod pooled;
mod root;
mod single_stop;
mod support;
mod tabu;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rand::Rng;
pub use support::Support;

use self::clusters::Clusters;
use self::harvest::Harvest;
use crate::engine::model::cut::Cut;

/// The thesis's separators stop at this many cuts.
const THESIS_CUTS: usize = 25;
/// The most cuts of one tuned round.
const TUNED_CUTS: usize = 200;
/// With this many from the pool, a round seeks no new cuts.
const ENOUGH_POOLED_CUTS: usize = 10;
/// Combs are sought when the other separators find fewer cuts than this.
const FEW_CUTS: usize = 20;

/// Which separators run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separators {
    /// CC and RFV cuts: from components, then tabu search, and if both fail, maximum flows.
    Thesis,
    /// Every kind of cut, from the pool, from maximum flows of nodes and of families, and then combs.
    Tuned,
}

/// Violated cuts, the most violated first. A whole point that is no tour always gives one.
pub fn separate(
    support: &Support,
    separators: Separators,
    pool: &[Arc<Cut>],
    rng: &mut impl Rng,
    stop: &dyn Fn() -> bool,
) -> Vec<Cut> {
    let mut harvest = Harvest::new(support, separators == Separators::Tuned);
    harvest.stop = stop;
    single_stop::separate(support, &mut harvest);
    components::separate(support, &mut harvest);
    match separators {
        Separators::Thesis => {
            tabu::separate(support, &mut harvest, THESIS_CUTS, rng);
            if harvest.len() == 0 {
                max_flow::separate(&Clusters::shrink(support, |_| ()), &mut harvest);
            }
            harvest.best(usize::MAX)
        }
        Separators::Tuned => {
            let pooled = pooled::violated(support, pool);
            if pooled.len() < ENOUGH_POOLED_CUTS {
                search(support, &mut harvest, rng);
            }
            pooled.into_iter().for_each(|(cut, violation)| harvest.keep(cut.clone(), violation));
            harvest.best(TUNED_CUTS)
        }
    }
}

/// The tuned separators, the cheapest first.
fn search(support: &Support, harvest: &mut Harvest, rng: &mut impl Rng) {
    components::separate_pairs(support, harvest);
    let clusters = Clusters::shrink(support, |cluster| harvest.consider(cluster));
    max_flow::separate(&clusters, harvest);
    family::separate(support, &clusters, harvest);
    if harvest.len() < FEW_CUTS {
        comb::separate(support, harvest, rng);
    }
}
