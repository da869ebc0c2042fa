//! The cheapest separator: connected components.

use petgraph::unionfind::UnionFind;

use super::store::SeparationStore;
use super::support::Support;

/// Proposes each component that lacks the root, all of them together, and the entered sets.
pub fn separate(support: &Support, store: &mut SeparationStore) {
    let mut joined = support.joined_root();
    for (a, b, _) in support.edges() {
        joined.union(a, b);
    }
    let detached: Vec<usize> =
        support.customers().filter(|&node| !joined.equiv(node, support.root[0])).collect();
    for component in groups(&joined, detached.iter().copied()) {
        store.consider(&component);
    }
    store.consider(&detached);
    // The row of a branch may have aged out of the LP, so its set is checked here.
    let entered = support.demands.iter().filter(|demand| demand.kind.is_local());
    entered.for_each(|demand| store.consider(&demand.members));
    for cut in &support.restrictions.crossings {
        store.keep((**cut).clone(), support.violation(cut));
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
