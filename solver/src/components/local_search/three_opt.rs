//! 3-opt without reversal (Algorithm 13), which suits asymmetric costs too.

use super::moves::Move;
use crate::common::problem::Problem;
use crate::common::route::Route;

/// Cuts the route after three different nodes, given in visiting order, and swaps the two stretches
/// between them.
#[derive(Clone, Copy, Debug)]
pub struct ThreeOpt(pub usize, pub usize, pub usize);

impl ThreeOpt {
    /// A saving move that starts at `a`, trying at most `breadth` visited nodes for each new leg.
    #[inline]
    pub fn find_among(problem: &Problem, route: &Route, a: usize, breadth: usize) -> Option<Self> {
        // A saving move can be started so that its gain is positive after each new leg.
        let leaving = problem.cost(a, route.next(a));
        let nearer =
            problem.successors(a).take_while(|&after_b| problem.cost(a, after_b) < leaving);
        for after_b in nearer.filter(|&after_b| route.visits(after_b)).take(breadth) {
            let b = route.previous(after_b);
            let gain = leaving - problem.cost(a, after_b) + problem.cost(b, after_b);
            let room = route.steps(b, a);
            let found = problem
                .successors(b)
                .take_while(|&after_c| problem.cost(b, after_c) < gain)
                .filter(|&after_c| route.visits(after_c))
                .take(breadth)
                .filter(|&after_c| (2..=room).contains(&route.steps(b, after_c)))
                .map(|after_c| Self(a, b, route.previous(after_c)))
                .find(|found| found.saves(problem, route));
            if found.is_some() {
                return found;
            }
        }
        None
    }
}

impl Move for ThreeOpt {
    fn find(problem: &Problem, route: &Route, a: usize) -> Option<Self> {
        Self::find_among(problem, route, a, usize::MAX)
    }

    #[inline]
    fn delta(self, problem: &Problem, route: &Route) -> f64 {
        let Self(a, b, c) = self;
        let [after_a, after_b, after_c] = [a, b, c].map(|node| route.next(node));
        (problem.cost(a, after_b) + problem.cost(b, after_c) + problem.cost(c, after_a))
            - (problem.cost(a, after_a) + problem.cost(b, after_b) + problem.cost(c, after_c))
    }

    #[inline]
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool {
        route.binds(problem, [self.0, self.1, self.2])
    }

    fn rearrange(self, route: &mut Route) {
        route.swap_stretches([self.0, self.1, self.2]);
    }
}
