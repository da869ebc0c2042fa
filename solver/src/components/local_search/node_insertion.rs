//! Node insertion (Algorithm 15).

use super::moves::Move;
use super::or_opt::OrOpt;
use crate::common::problem::Problem;
use crate::common::route::Route;

/// Moves one node elsewhere: Or-opt on a stretch of one.
#[derive(Clone, Copy, Debug)]
pub struct NodeInsertion(pub OrOpt);

impl Move for NodeInsertion {
    fn find(problem: &Problem, route: &Route, node: usize) -> Option<Self> {
        OrOpt::find_for(problem, route, node, node).map(Self)
    }

    fn delta(self, problem: &Problem, route: &Route) -> f64 {
        self.0.delta(problem, route)
    }

    #[inline]
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool {
        self.0.parts_twins(problem, route)
    }

    fn rearrange(self, route: &mut Route) {
        self.0.rearrange(route);
    }
}
