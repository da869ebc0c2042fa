//! Routing a fixed set of customers exactly, by the same branch-and-cut on a smaller instance.

use ftsp_model::Front;

use crate::engine::Part;
use crate::engine::model::cut::NodeSet;
use crate::engine::model::point::Point;
use crate::engine::rounding;
use crate::engine::tree::Tree;
use crate::local_search::untangle;

/// The simplex iterations that one TSP may take, for each of its nodes. A hard one must not block
/// the thread, which may be the tree's too.
const ITERATIONS_PER_NODE: u64 = 500;

/// Offers the run the best tour through `set`, giving up once that cannot beat the run's own.
pub fn route(tree: &Tree, set: &NodeSet) {
    let mut start = rounding::route(tree.graph, set, &Point::default());
    let stop = || tree.run.should_stop();
    while !stop() && untangle(tree.graph, &mut start, &stop) {}
    let part = Part {
        nodes: set.ones().collect(),
        allows: &|_, _| true,
        start: &start,
        ceiling: tree.cost(),
        iterations: ITERATIONS_PER_NODE * start.len() as u64,
        seed: tree.run.settings.seed,
    };
    if tree.run.offer(&part.search(tree.run, tree.graph).0, Front::Search) {
        tree.report();
    }
}
