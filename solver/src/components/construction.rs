//! A quick first tour.

use crate::common::graph::Graph;
use crate::common::ranking::least;
use crate::common::route::Route;
use crate::common::stop::Stop;

/// Goes from the depot to the nearest customer whose family still needs a visit, and so on.
/// After `stop` it takes any such customer that is not a near neighbour.
///
/// With no depot it starts from the first customer. The depot's twin, which ends an open route,
/// comes last.
pub fn nearest_neighbour(graph: &Graph, stop: Stop) -> Route {
    let mut needed: Vec<usize> = graph.families.iter().map(|family| family.visits).collect();
    let mut visited = vec![false; graph.nodes];
    let mut left = graph.customers.clone();
    let first = graph.depot().unwrap_or_else(|| left[0]);
    let ends = if graph.has_depot { 1..graph.instance.twins(0).end } else { 0..0 };
    for node in ends.clone().chain([first]) {
        visited[node] = true;
        graph.instance.family_of(node).into_iter().for_each(|family| needed[family] -= 1);
    }
    let mut nodes = vec![first];
    for _ in 1 + ends.len()..graph.stops() {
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
    nodes.extend(ends);
    Route::new(graph, &nodes)
}
