//! The solution pool: good tours that differ from each other.

use crate::common::ranking::least;
use crate::common::route::Route;

/// More tours than this make a merge slow, and seldom better.
const SIZE: usize = 12;

/// At least one route, cheapest first.
#[derive(Clone)]
pub struct Pool(Vec<Route>);

impl Pool {
    pub fn new(first: Route) -> Self {
        Self(vec![first])
    }

    pub fn best(&self) -> &Route {
        &self.0[0]
    }

    pub fn routes(&self) -> &[Route] {
        &self.0
    }

    /// Adds `route` if it is new. A full pool then loses the route that brings the fewest new legs
    /// for its excess cost.
    pub fn admit(&mut self, route: Route) {
        if self.0.iter().any(|known| foreign_legs(&route, known) == 0 && !route.beats(known.cost()))
        {
            return;
        }
        self.0.insert(self.0.partition_point(|known| known.cost() < route.cost()), route);
        if self.0.len() > SIZE {
            // Each route's excess cost is raised by a mean leg, or one that ties with the best
            // would stay for ever.
            let par = self.best().cost() - self.best().mean_leg();
            let worth = |index: usize| {
                let route = &self.0[index];
                let novelty =
                    self.0[..index].iter().map(|better| foreign_legs(route, better)).min();
                novelty.unwrap_or(0) as f64 / (route.cost() - par)
            };
            self.0.remove(least(1..self.0.len(), worth).unwrap_or(SIZE));
        }
    }
}

/// How many legs of `route` the `other` lacks, in either direction.
fn foreign_legs(route: &Route, other: &Route) -> usize {
    let shared = |node| {
        other.visits(node) && [other.next(node), other.previous(node)].contains(&route.next(node))
    };
    route.nodes().filter(|&node| !shared(node)).count()
}
