//! Routing a fixed set of customers exactly, by the same branch-and-cut on a smaller instance.

use ftsp_model::Front;

use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::branch_and_cut::SubMip;
use crate::components::branch_and_cut::model::cut::NodeSet;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::rounding;
use crate::components::local_search::untangle;

/// The simplex iterations that one TSP may take, for each of its nodes. A hard one must not block
/// the thread, which may be the tree's too.
const ITERATIONS_PER_NODE: u64 = 500;

/// Offers the run the incumbent through `set`, giving up once that cannot beat the run's own.
pub fn route(run: &Run, problem: &Problem, set: &NodeSet) {
    let mut start = rounding::route(problem, set, &Point::default());
    let stop = || run.should_stop();
    while !stop() && untangle(problem, &mut start, &stop) {}
    let sub_mip = SubMip {
        nodes: set.ones().collect(),
        allows: &|_, _| true,
        start: &start,
        objective_limit: run.incumbent_cost(),
        iterations: ITERATIONS_PER_NODE * start.len() as u64,
        dives: false,
        seed: run.settings.seed,
    };
    run.offer(&sub_mip.search(run, problem).0, Front::Search);
}
