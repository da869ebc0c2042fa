//! The cheapest separator: connected components.

use rand::rngs::SmallRng;

use super::clusters::groups;
use super::separator::{Round, Separator};
use super::store::SeparationStore;

/// Proposes each component that lacks the root, all of them together, and the entered sets.
pub struct Components;

impl Separator for Components {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let support = round.support;
        let mut joined = support.joined_root();
        for (a, b, _) in support.edges() {
            joined.union(a, b);
        }
        let detached: Vec<usize> =
            support.customers().filter(|&node| !joined.equiv(node, support.root[0])).collect();
        for component in groups(&joined, detached.iter().copied()) {
            store.consider(&component);
        }
        store.consider(&detached);
        // The row of a branch may have aged out of the LP, so its set is checked here.
        let entered = support.demands.iter().filter(|demand| demand.kind.is_local());
        entered.for_each(|demand| store.consider(&demand.members));
        for cut in &support.restrictions.crossings {
            store.keep((**cut).clone(), support.violation(cut));
        }
    }
}
