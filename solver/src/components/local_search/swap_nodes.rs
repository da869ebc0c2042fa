//! Swap with an unvisited member of the family (Algorithm 17).

use super::moves::Move;
use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::common::route::Route;

/// Drops `leaving`, then visits `entering` right after `before`, which is not `leaving`.
#[derive(Clone, Copy, Debug)]
pub struct SwapNodes {
    pub leaving: usize,
    pub entering: usize,
    pub before: usize,
}

impl Move for SwapNodes {
    fn find(problem: &Problem, route: &Route, leaving: usize) -> Option<Self> {
        if problem.is_depot(leaving) {
            return None;
        }
        let unvisited = problem.substitutes(leaving).iter().filter(|&&node| !route.visits(node));
        let swaps = unvisited.flat_map(|&entering| {
            let places = route.places_near(problem, entering).chain([route.previous(leaving)]);
            places.filter(move |&before| before != leaving).map(move |before| Self {
                leaving,
                entering,
                before,
            })
        });
        let swaps = swaps.filter(|swap| !swap.parts_twins(problem, route));
        least(swaps, |swap| swap.delta(problem, route)).filter(|best| best.saves(problem, route))
    }

    #[inline]
    fn delta(self, problem: &Problem, route: &Route) -> f64 {
        let Self { leaving, entering, before } = self;
        let (previous, next) = (route.previous(leaving), route.next(leaving));
        if before == previous {
            (problem.cost(previous, entering) + problem.cost(entering, next))
                - (problem.cost(previous, leaving) + problem.cost(leaving, next))
        } else {
            route.detour(problem, entering, before) - route.saving(problem, leaving)
        }
    }

    #[inline]
    fn parts_twins(self, problem: &Problem, route: &Route) -> bool {
        let Self { leaving, entering, before } = self;
        problem.has_twins && {
            let after = route.next(if route.next(before) == leaving { leaving } else { before });
            !problem.may_insert(before, entering, after, route.visits_twin(problem, entering))
        }
    }

    fn rearrange(self, route: &mut Route) {
        route.remove(self.leaving);
        route.insert(self.entering, self.before);
    }
}
