//! Separation of the cuts that keep twins together.

use super::store::SeparationStore;
use super::support::Support;
use crate::components::branch_and_cut::model::cut::{Cut, node_set};

/// Tries each place that has several nodes.
pub fn separate(support: &Support, store: &mut SeparationStore) {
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
