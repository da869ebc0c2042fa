//! Separation of the cuts that keep twins together.

use super::store::SeparationStore;
use super::support::Support;
use crate::components::branch_and_cut::model::cut::{Cut, CutKind, node_set};

/// Tries each place that has several nodes.
pub fn separate(support: &Support, store: &mut SeparationStore) {
    let graph = support.graph;
    for node in (0..graph.nodes).filter(|_| graph.has_twins) {
        let twins = graph.instance.twins(node);
        if twins.start == node && twins.len() > 1 {
            let cut = Cut::crossed_twice_at_most(CutKind::SingleStop, node_set(graph.nodes, twins));
            let violation = support.violation(&cut);
            store.keep(cut, violation);
        }
    }
}
