//! A quick first tour.

use crate::common::problem::{Coverage, Problem, Supplies};
use crate::common::ranking::least;
use crate::common::route::Route;
use crate::common::stop::Stop;

/// Goes from the depot to the nearest customer that a family still needs, and so on.
/// After `stop` it takes any such customer that is not a near neighbour.
///
/// With no depot it starts from the first customer. The depot's twin, which ends an open route,
/// comes last.
pub fn nearest_neighbour(problem: &Problem, stop: Stop) -> Route {
    let mut needs = match problem.stock() {
        Some(stock) => Needs::Pieces(Supplies::empty(stock)),
        None => Needs::Visits(Coverage::empty(problem.covers()), problem.most_stops()),
    };
    let mut visited = vec![false; problem.nodes];
    let mut left = problem.customers.clone();
    let first = problem.depot().unwrap_or_else(|| left[0]);
    let ends = if problem.has_depot { 1..problem.twins(0).end } else { 0..0 };
    for node in ends.clone().chain([first]) {
        visited[node] = true;
        needs.count(problem, node);
    }
    let mut nodes = vec![first];
    while !needs.are_met() {
        let here = nodes[nodes.len() - 1];
        let wanted = |&node: &usize| !visited[node] && needs.are_helped_by(problem, node);
        let next = problem.successors(here).find(wanted).unwrap_or_else(|| {
            let nearest = if stop() {
                std::iter::from_fn(|| left.pop()).find(wanted)
            } else {
                left.retain(wanted);
                least(left.iter().copied(), |node| problem.cost(here, node))
            };
            nearest.expect("all nodes together meet every covering row")
        });
        visited[next] = true;
        needs.count(problem, next);
        nodes.push(next);
    }
    nodes.extend(ends);
    Route::new(problem, &nodes)
}

/// What a tour under construction still lacks.
enum Needs<'a> {
    /// Each family's visits, and the number of stops to come.
    Visits(Coverage, usize),
    Pieces(Supplies<'a>),
}

impl Needs<'_> {
    fn count(&mut self, problem: &Problem, node: usize) {
        match self {
            Self::Visits(coverage, stops) => {
                problem.cover_of(node).into_iter().for_each(|cover| coverage.count(cover, 1));
                *stops -= 1;
            }
            Self::Pieces(supplies) => supplies.count(node, 1),
        }
    }

    fn are_met(&self) -> bool {
        match self {
            Self::Visits(_, stops) => *stops == 0,
            Self::Pieces(supplies) => supplies.are_enough(),
        }
    }

    fn are_helped_by(&self, problem: &Problem, node: usize) -> bool {
        match self {
            Self::Visits(coverage, _) => coverage.shortfall(problem.cover_index(node)) > 0,
            Self::Pieces(supplies) => supplies.are_helped_by(node),
        }
    }
}
