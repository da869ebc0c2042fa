//! A quick first tour.

use crate::common::problem::{Coverage, Problem};
use crate::common::ranking::least;
use crate::common::route::Route;
use crate::common::stop::Stop;

/// Goes from the depot to the nearest customer whose family still needs a visit, and so on.
/// After `stop` it takes any such customer that is not a near neighbour.
///
/// With no depot it starts from the first customer. The depot's twin, which ends an open route,
/// comes last.
pub fn nearest_neighbour(problem: &Problem, stop: Stop) -> Route {
    let mut coverage = Coverage::empty(problem.covers());
    let mut visited = vec![false; problem.nodes];
    let mut left = problem.customers.clone();
    let first = problem.depot().unwrap_or_else(|| left[0]);
    let ends = if problem.has_depot { 1..problem.twins(0).end } else { 0..0 };
    for node in ends.clone().chain([first]) {
        visited[node] = true;
        problem.cover_of(node).into_iter().for_each(|cover| coverage.count(cover, 1));
    }
    let mut nodes = vec![first];
    for _ in 1 + ends.len()..problem.stops() {
        let here = nodes[nodes.len() - 1];
        let wanted =
            |&node: &usize| !visited[node] && coverage.shortfall(problem.cover_index(node)) > 0;
        let next = problem.successors(here).find(wanted).unwrap_or_else(|| {
            let nearest = if stop() {
                std::iter::from_fn(|| left.pop()).find(wanted)
            } else {
                left.retain(wanted);
                least(left.iter().copied(), |node| problem.cost(here, node))
            };
            nearest.expect("a family has at least as many members as visits")
        });
        visited[next] = true;
        coverage.count(problem.cover_index(next), 1);
        nodes.push(next);
    }
    nodes.extend(ends);
    Route::new(problem, &nodes)
}
