//! The cheapest separators: connected components, and single links.

use petgraph::unionfind::UnionFind;

use super::harvest::{Harvest, LEAST_VIOLATION};
use super::support::Support;
use crate::engine::model::cut::{Cut, CutKind, node_set};

/// Proposes each component that lacks the root, all of them together, and the entered sets.
pub fn separate(support: &Support, harvest: &mut Harvest) {
    let mut joined = support.joined_root();
    for (a, b, _) in support.edges() {
        joined.union(a, b);
    }
    let detached: Vec<usize> =
        support.customers().filter(|&node| !joined.equiv(node, support.root[0])).collect();
    for component in groups(&joined, detached.iter().copied()) {
        harvest.consider(&component);
    }
    harvest.consider(&detached);
    // The row of a branch may have left the LP, and with it every trace of the set.
    let entered = support.demands.iter().filter(|demand| demand.kind == CutKind::Branch);
    entered.for_each(|demand| harvest.consider(&demand.members));
}

/// Finds the CC cuts on two nodes, `x_ij ≤ y_i`, which are many and very sparse. No tour fits in
/// two nodes.
pub fn separate_pairs(support: &Support, harvest: &mut Harvest) {
    for (a, b, value) in support.edges() {
        let (quiet, busy) = if support.visits[a] < support.visits[b] { (a, b) } else { (b, a) };
        let violation = 2.0 * (value - support.visits[quiet]);
        if violation > LEAST_VIOLATION && !support.graph.is_depot(a) {
            harvest.keep(Cut::connectivity(node_set(support.graph.nodes, [a, b]), busy), violation);
        }
    }
}

/// Sorts `nodes` into the classes of `joined`.
pub fn groups(joined: &UnionFind<usize>, nodes: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of_class = vec![None; joined.len()];
    for node in nodes {
        let group = *group_of_class[joined.find(node)].get_or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(node);
    }
    groups
}
