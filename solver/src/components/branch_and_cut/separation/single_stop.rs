//! Separation of the cuts that keep twins together.

use rand::rngs::SmallRng;

use super::separator::{Round, Separator};
use super::store::SeparationStore;
use crate::components::branch_and_cut::model::cut::{Cut, node_set};

/// Tries each place that has several nodes.
pub struct SingleStops;

impl Separator for SingleStops {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let support = round.support;
        let problem = support.problem;
        for node in (0..problem.nodes).filter(|_| problem.has_twins) {
            let twins = problem.twins(node);
            if twins.start == node && twins.len() > 1 {
                let cut = Cut::single_stop(node_set(problem.nodes, twins));
                let violation = support.violation(&cut);
                store.keep(cut, violation);
            }
        }
    }
}
