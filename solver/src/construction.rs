//! A quick first tour.

use crate::graph::Graph;
use crate::ranking::least;
use crate::route::Route;
use crate::stopping::Stop;

/// Goes from the depot to the nearest customer whose family still needs a visit, and so on.
/// After `stop` it takes any such customer that is not a near neighbour.
pub fn nearest_neighbour(graph: &Graph, stop: Stop) -> Route {
    let mut needed: Vec<usize> = graph.families.iter().map(|family| family.visits).collect();
    let mut visited = vec![false; graph.nodes];
    visited[0] = true;
    let mut left = graph.customers.clone();
    let mut nodes = vec![0];
    for _ in 0..graph.instance.visits() {
        let here = nodes[nodes.len() - 1];
        let wanted = |&node: &usize| !visited[node] && needed[graph.family_index(node)] > 0;
        let next = graph.successors(here).find(wanted).unwrap_or_else(|| {
            let nearest = if stop() {
                std::iter::from_fn(|| left.pop()).find(wanted)
            } else {
                left.retain(wanted);
                least(left.iter().copied(), |node| graph.cost(here, node))
            };
            nearest.expect("a family has at least as many members as visits")
        });
        visited[next] = true;
        needed[graph.family_index(next)] -= 1;
        nodes.push(next);
    }
    Route::new(graph, &nodes)
}
