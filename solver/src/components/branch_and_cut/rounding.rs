//! Rounding heuristics, which turn a fractional point into a tour that resembles it.

use petgraph::unionfind::UnionFind;

use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::common::route::Route;
use crate::components::branch_and_cut::model::cut::{NodeSet, node_set};
use crate::components::branch_and_cut::model::point::Point;

/// The nodes of a tour, among those with the highest values.
pub fn most_visited(problem: &Problem, values: &[f64]) -> NodeSet {
    node_set(problem.nodes, problem.select(|node| values[node]))
}

/// A route through the nodes that the point visits most.
pub fn round(problem: &Problem, point: &Point) -> Route {
    route(problem, &most_visited(problem, &point.visits), point)
}

/// A route through `set`: paths made of the point's heaviest edges, each joined to the nearest
/// next.
pub fn route(problem: &Problem, set: &NodeSet, point: &Point) -> Route {
    let mut edges = point.edges.clone();
    edges.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut onward = vec![Vec::new(); problem.nodes];
    let mut arrivals = vec![0; problem.nodes];
    let mut joined = UnionFind::new(problem.nodes);
    // An undirected edge is kept in both directions, so a node has room for two each way.
    let room = if problem.symmetric { 2 } else { 1 };
    for (from, to) in edges.into_iter().map(|(edge, _)| edge.ends()) {
        if set[from]
            && set[to]
            && onward[from].len() < room
            && arrivals[to] < room
            && joined.union(from, to)
        {
            for (from, to) in [(from, to), (to, from)].into_iter().take(room) {
                onward[from].push(to);
                arrivals[to] += 1;
            }
        }
    }

    let mut left = set.clone();
    let mut nodes: Vec<usize> = Vec::new();
    loop {
        let here = nodes.last().copied();
        let along = here.and_then(|here| onward[here].iter().copied().find(|&next| left[next]));
        let starts = left.ones().filter(|&node| arrivals[node] < room);
        let Some(next) =
            along.or_else(|| least(starts, |start| problem.cost(here.unwrap_or(0), start)))
        else {
            return Route::new(problem, &nodes);
        };
        left.remove(next);
        nodes.push(next);
    }
}
