//! Rounding heuristics, which turn a fractional point into a tour that resembles it.

use petgraph::unionfind::UnionFind;

use crate::common::graph::Graph;
use crate::common::ranking::{keep_least, least};
use crate::common::route::Route;
use crate::components::branch_and_cut::model::cut::{NodeSet, node_set};
use crate::components::branch_and_cut::model::point::Point;

/// Any depot, and each family's members with the highest values.
pub fn most_visited(graph: &Graph, values: &[f64]) -> NodeSet {
    let chosen = graph.families.iter().flat_map(|family| {
        let mut members = family.members.clone();
        keep_least(&mut members, family.visits, |&node| -values[node]);
        members
    });
    node_set(graph.nodes, chosen.chain(graph.depot()))
}

/// A route through the nodes that the point visits most.
pub fn round(graph: &Graph, point: &Point) -> Route {
    route(graph, &most_visited(graph, &point.visits), point)
}

/// A route through `set`: paths made of the point's heaviest edges, each joined to the nearest
/// next.
pub fn route(graph: &Graph, set: &NodeSet, point: &Point) -> Route {
    let mut edges = point.edges.clone();
    edges.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut onward = vec![Vec::new(); graph.nodes];
    let mut arrivals = vec![0; graph.nodes];
    let mut joined = UnionFind::new(graph.nodes);
    // An undirected edge is kept in both directions, so a node has room for two each way.
    let room = if graph.symmetric { 2 } else { 1 };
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
            along.or_else(|| least(starts, |start| graph.cost(here.unwrap_or(0), start)))
        else {
            return Route::new(graph, &nodes);
        };
        left.remove(next);
        nodes.push(next);
    }
}
