//! Keeping together the nodes that stand for one place. Every
//! [`Route`](crate::common::route::Route) does.

use std::collections::HashMap;

use ftsp_model::Instance;

/// The cycle through `nodes`, with each node moved up to the first of its twins. A cycle whose
/// twins are together already is at most rotated.
pub fn gather(instance: &Instance, nodes: &[usize]) -> Vec<usize> {
    let place = |node: usize| instance.twins(node).start;
    let mut nodes = nodes.to_vec();
    let wrapped = nodes.iter().rev().take_while(|&&node| place(node) == place(nodes[0])).count();
    nodes.rotate_right(wrapped);
    let mut ranks = HashMap::new();
    for (rank, &node) in nodes.iter().enumerate() {
        ranks.entry(place(node)).or_insert(rank);
    }
    nodes.sort_by_cached_key(|&node| ranks[&place(node)]);
    nodes
}
