//! What all neighbourhoods have in common.

use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::stop::{Stop, steps_until};

/// A change to a route that keeps it a tour.
pub trait Move: Copy {
    /// A move that starts at the visited `node` and saves something.
    fn find(problem: &Problem, route: &Route, node: usize) -> Option<Self>;

    /// The change of cost, in O(1).
    fn delta(self, problem: &Problem, route: &Route) -> f64;

    /// Whether it might separate twins.
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool;

    /// Changes the order of visits, but not the recorded cost.
    fn rearrange(self, route: &mut Route);

    #[inline]
    fn saves(self, problem: &Problem, route: &Route) -> bool {
        route.is_saving(self.delta(problem, route)) && !self.parts_twins(problem, route)
    }

    #[inline]
    fn apply(self, problem: &Problem, route: &mut Route) {
        let delta = self.delta(problem, route);
        self.rearrange(route);
        route.add_cost(problem, delta);
    }
}

/// Goes through the route once, making the first saving move at each node. Returns whether there
/// was one.
pub fn one_pass<M: Move>(problem: &Problem, route: &mut Route, stop: Stop) -> bool {
    let mut improved = false;
    for place in steps_until(stop).take(route.len()) {
        if let Some(found) = M::find(problem, route, route.at(place)) {
            found.apply(problem, route);
            improved = true;
        }
    }
    improved
}
