//! What the separators take for the depot: some nodes of which every tour visits at least one.

use crate::common::graph::Graph;
use crate::common::ranking::least;
use crate::components::engine::model::point::WHOLE;

/// The depot, if there is one. Otherwise a family's busiest member, and as many of its quietest as a
/// tour leaves out. A set that splits these goes unseen, so the family is the one whose quiet members
/// have least y. At a whole point they have none.
pub fn root(graph: &Graph, visits: &[f64]) -> Vec<usize> {
    if graph.has_depot {
        return vec![0];
    }
    let needed = graph.families.iter().filter(|family| family.visits > 0);
    let roots = Vec::from_iter(needed.map(|family| {
        let mut members = family.members.clone();
        members.sort_by(|&a, &b| visits[b].total_cmp(&visits[a]));
        members.drain(1..family.visits);
        members
    }));
    // Among equals, the fewest members restrict the sets least.
    let hindrance = |root: &[usize]| root[1..].iter().map(|&node| visits[node] + WHOLE).sum();
    let best = least(0..roots.len(), |family| hindrance(&roots[family]));
    roots[best.expect("a cycle with no depot has a visit")].clone()
}
