//! Routing a fixed set of customers exactly, by the same branch-and-cut on a smaller instance.

use std::time::Duration;

use super::set_source::SetSource;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::branch_and_cut::SubMip;
use crate::components::branch_and_cut::model::cut::NodeSet;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::rounding;
use crate::components::heuristics::{Effort, Episode, Found, Heuristic, Resources};
use crate::components::local_search::untangle;

/// The simplex iterations that one TSP may take, for each of its nodes. A hard one must not block
/// the thread, which may be the tree's too.
const ITERATIONS_PER_NODE: u64 = 500;
/// The pause of a front that has nothing new to route.
const IDLE: Duration = Duration::from_millis(1);

/// The thesis's search front, which routes one set in each episode.
pub struct ExactTsp<'a, 'p>(pub SetSource<'a, 'p>);

impl Heuristic for ExactTsp<'_, '_> {
    fn prepare<'h, 'p: 'h>(&'h self, _: Effort, resources: &mut Resources<'p>) -> Episode<'h, 'p> {
        let problem = resources.problem;
        Box::new(move |run, annealer| {
            let Some(set) = self.0.next(run, &mut annealer.rng) else {
                std::thread::sleep(IDLE);
                return Found::default();
            };
            route(run, problem, &set).into()
        })
    }
}

/// Returns the best tour through `set`. It gives up once that cannot beat the incumbent.
pub fn route(run: &Run, problem: &Problem, set: &NodeSet) -> Route {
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
    sub_mip.search(run, problem).0
}
