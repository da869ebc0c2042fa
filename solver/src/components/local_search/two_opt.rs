//! 2-opt (Algorithm 12), for symmetric costs.

use super::moves::Move;
use crate::common::problem::Problem;
use crate::common::route::Route;

/// Replaces the legs that leave two nodes by a leg between them and one between their successors.
#[derive(Clone, Copy, Debug)]
pub struct TwoOpt(pub usize, pub usize);

impl Move for TwoOpt {
    #[inline]
    fn find(problem: &Problem, route: &Route, node: usize) -> Option<Self> {
        let leaving = problem.cost(node, route.next(node));
        let arriving = problem.cost(node, route.previous(node));
        // In a saving move, some node's new leg is shorter than the one it loses.
        for near in problem.successors(node) {
            let cost = problem.cost(node, near);
            if cost >= leaving && cost >= arriving {
                break;
            }
            if route.visits(near) {
                let forwards = Self(node, near);
                if cost < leaving && forwards.saves(problem, route) {
                    return Some(forwards);
                }
                let backwards = Self(route.previous(node), route.previous(near));
                if cost < arriving && backwards.saves(problem, route) {
                    return Some(backwards);
                }
            }
        }
        None
    }

    #[inline]
    fn delta(self, problem: &Problem, route: &Route) -> f64 {
        let Self(a, b) = self;
        let (after_a, after_b) = (route.next(a), route.next(b));
        (problem.cost(a, b) + problem.cost(after_a, after_b))
            - (problem.cost(a, after_a) + problem.cost(b, after_b))
    }

    #[inline]
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool {
        route.binds(problem, [self.0, self.1])
    }

    fn rearrange(self, route: &mut Route) {
        let Self(a, b) = self;
        // Reversing either side gives the same cycle.
        let (a, b) = if 2 * route.steps(a, b) <= route.len() { (a, b) } else { (b, a) };
        route.reverse(route.next(a), b);
    }
}
