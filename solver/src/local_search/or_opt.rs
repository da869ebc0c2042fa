//! Or-opt (Algorithm 14).

use super::{Move, ThreeOpt};
use crate::graph::Graph;
use crate::route::Route;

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
    pub fn find_for(graph: &Graph, route: &Route, first: usize, last: usize) -> Option<Self> {
        let previous = route.previous(first);
        let span = route.steps(first, last);
        let mut found = None;
        let mut consider = |before| {
            let candidate = Self { first, last, before };
            let elsewhere = before != previous && route.steps(first, before) > span;
            if found.is_none() && elsewhere && candidate.saves(graph, route) {
                found = Some(candidate);
            }
        };
        route.places_near(graph, first, &mut consider);
        if last != first {
            route.places_near(graph, last, &mut consider);
        }
        found
    }

    fn as_three_opt(self, route: &Route) -> ThreeOpt {
        ThreeOpt(route.previous(self.first), self.last, self.before)
    }
}

impl Move for OrOpt {
    fn find(graph: &Graph, route: &Route, first: usize) -> Option<Self> {
        let second = route.next(first);
        Self::find_for(graph, route, first, second)
            .or_else(|| Self::find_for(graph, route, first, route.next(second)))
    }

    fn delta(self, graph: &Graph, route: &Route) -> f64 {
        self.as_three_opt(route).delta(graph, route)
    }

    fn rearrange(self, route: &mut Route) {
        self.as_three_opt(route).rearrange(route);
    }
}
