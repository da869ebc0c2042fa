//! Swap with an unvisited member of the family (Algorithm 17).

use super::moves::Move;
use crate::common::graph::Graph;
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
    fn find(graph: &Graph, route: &Route, leaving: usize) -> Option<Self> {
        if graph.is_depot(leaving) {
            return None;
        }
        let unvisited = graph.family(leaving).members.iter().filter(|&&node| !route.visits(node));
        let swaps = unvisited.flat_map(|&entering| {
            let places = route.places_near(graph, entering).chain([route.previous(leaving)]);
            places.filter(move |&before| before != leaving).map(move |before| Self {
                leaving,
                entering,
                before,
            })
        });
        let swaps = swaps.filter(|swap| !swap.parts_twins(graph, route));
        least(swaps, |swap| swap.delta(graph, route)).filter(|best| best.saves(graph, route))
    }

    #[inline]
    fn delta(self, graph: &Graph, route: &Route) -> f64 {
        let Self { leaving, entering, before } = self;
        let (previous, next) = (route.previous(leaving), route.next(leaving));
        if before == previous {
            (graph.cost(previous, entering) + graph.cost(entering, next))
                - (graph.cost(previous, leaving) + graph.cost(leaving, next))
        } else {
            route.detour(graph, entering, before) - route.saving(graph, leaving)
        }
    }

    #[inline]
    fn parts_twins(self, graph: &Graph, route: &Route) -> bool {
        let Self { leaving, entering, before } = self;
        graph.has_twins && {
            let after = route.next(if route.next(before) == leaving { leaving } else { before });
            !graph.may_insert(before, entering, after, route.visits_twin(graph, entering))
        }
    }

    fn rearrange(self, route: &mut Route) {
        route.remove(self.leaving);
        route.insert(self.entering, self.before);
    }
}
