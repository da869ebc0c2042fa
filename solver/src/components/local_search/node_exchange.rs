//! Node exchange (Algorithm 16).

use super::moves::Move;
use crate::common::problem::Problem;
use crate::common::route::Route;

/// Two different visited nodes trade places.
#[derive(Clone, Copy, Debug)]
pub struct NodeExchange(pub usize, pub usize);

impl Move for NodeExchange {
    fn find(problem: &Problem, route: &Route, node: usize) -> Option<Self> {
        let others =
            route.places_near(problem, node).flat_map(|before| [before, route.next(before)]);
        others
            .filter(|&other| other != node)
            .map(|other| Self(node, other))
            .find(|found| found.saves(problem, route))
    }

    fn delta(self, problem: &Problem, route: &Route) -> f64 {
        let Self(a, b) = self;
        let traded = |node| {
            if node == a {
                b
            } else if node == b {
                a
            } else {
                node
            }
        };
        let change = |from| {
            let to = route.next(from);
            problem.cost(traded(from), traded(to)) - problem.cost(from, to)
        };
        // When the two are adjacent, the leg that arrives at one is the leg that leaves the other.
        let arriving = [a, b].map(|node| route.previous(node));
        let others = arriving.into_iter().filter(|&from| from != a && from != b);
        change(a) + change(b) + others.map(change).sum::<f64>()
    }

    #[inline]
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool {
        route.binds(problem, [route.previous(self.0), self.0, route.previous(self.1), self.1])
    }

    fn rearrange(self, route: &mut Route) {
        route.exchange(self.0, self.1);
    }
}
