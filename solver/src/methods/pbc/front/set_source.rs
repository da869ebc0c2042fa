//! The sets of customers that the search front routes (Algorithm 2, lines 4 to 11).

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::shared::SharedFront;
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::branch_and_cut::model::cut::{NodeSet, node_set};
use crate::components::branch_and_cut::rounding::most_visited;

/// After this many sets from the list, the incumbent's set is perturbed instead (*modificar*).
const SETS_BETWEEN_PERTURBATIONS: u32 = 30;

/// One thread's supply of sets.
pub struct SetSource<'a, 'p> {
    pub shared: &'a SharedFront<'p>,
    /// The sets taken from the list since the last perturbation (*contagem*).
    listed: AtomicU32,
}

impl<'a, 'p> SetSource<'a, 'p> {
    pub fn new(shared: &'a SharedFront<'p>) -> Self {
        Self { shared, listed: AtomicU32::new(0) }
    }

    /// The next set of customers, unless it has been routed before.
    pub fn next(&self, run: &Run, rng: &mut impl Rng) -> Option<NodeSet> {
        let (shared, count) = (self.shared, self.listed.load(Relaxed));
        let listed = (count < SETS_BETWEEN_PERTURBATIONS).then(|| shared.take_set()).flatten();
        self.listed.store(if listed.is_some() { count + 1 } else { 0 }, Relaxed);
        let perturbed = || {
            Some(perturbed_incumbent(run, shared.problem, rng)).filter(|set| shared.mark_seen(set))
        };
        let set = listed.or_else(perturbed)?;
        shared.sets_routed.fetch_add(1, Relaxed);
        Some(set)
    }
}

/// The incumbent's nodes, with one member of a random family traded for an unvisited one. In
/// pieces, one node comes or goes, and random others make up for it.
fn perturbed_incumbent(run: &Run, problem: &Problem, rng: &mut impl Rng) -> NodeSet {
    let mut set = node_set(problem.nodes, run.incumbent().nodes().iter().copied());
    if problem.stock().is_some() {
        problem.customers.choose(rng).into_iter().for_each(|&node| set.toggle(node));
        let visits =
            (0..problem.nodes).map(|node| f64::from(set[node]) + rng.random::<f64>() / 2.0);
        return most_visited(problem, &Vec::from_iter(visits));
    }
    let with_choice = problem.covers().iter().filter(|cover| cover.fixed_visit().is_none());
    if let Some(cover) = with_choice.choose(rng) {
        let (visited, unvisited): (Vec<usize>, Vec<_>) =
            cover.members().iter().partition(|&&node| set[node]);
        [visited, unvisited]
            .iter()
            .filter_map(|side| side.choose(rng))
            .for_each(|&node| set.toggle(node));
    }
    set
}
