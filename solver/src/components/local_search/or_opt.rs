//! Or-opt (Algorithm 14).

use super::moves::Move;
use super::three_opt::ThreeOpt;
use crate::common::problem::Problem;
use crate::common::route::Route;

/// Moves the short stretch from `first` to `last` to just after `before`, a node outside it that
/// does not precede it already.
#[derive(Clone, Copy, Debug)]
pub struct OrOpt {
    pub first: usize,
    pub last: usize,
    pub before: usize,
}

impl OrOpt {
    /// A saving move of the stretch from `first` to `last`.
    pub fn find_for(problem: &Problem, route: &Route, first: usize, last: usize) -> Option<Self> {
        let (previous, span) = (route.previous(first), route.steps(first, last));
        let ends = [first, last].into_iter().take(span + 1);
        ends.flat_map(|end| route.places_near(problem, end))
            .filter(|&before| before != previous && route.steps(first, before) > span)
            .map(|before| Self { first, last, before })
            .find(|found| found.saves(problem, route))
    }

    fn as_three_opt(self, route: &Route) -> ThreeOpt {
        ThreeOpt(route.previous(self.first), self.last, self.before)
    }
}

impl Move for OrOpt {
    fn find(problem: &Problem, route: &Route, first: usize) -> Option<Self> {
        let second = route.next(first);
        Self::find_for(problem, route, first, second)
            .or_else(|| Self::find_for(problem, route, first, route.next(second)))
    }

    fn delta(self, problem: &Problem, route: &Route) -> f64 {
        self.as_three_opt(route).delta(problem, route)
    }

    #[inline]
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool {
        self.as_three_opt(route).parts_twins(problem, route)
    }

    fn rearrange(self, route: &mut Route) {
        self.as_three_opt(route).rearrange(route);
    }
}
