//! What the separators take for the depot: some nodes that the point visits.

use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::components::branch_and_cut::model::point::WHOLE;

/// Returns the depot, if there is one. Otherwise it returns a family's member of greatest y, with
/// as many members of least y as a tour leaves out. The separators miss any set that splits these,
/// so it takes the family in which the latter have the least y. At an integer point they have none.
///
/// In pieces it returns the node of greatest y. A tour may skip that, so a set that could hold a
/// whole tour gets a pair cut.
pub fn root(problem: &Problem, visits: &[f64]) -> Vec<usize> {
    if problem.has_depot {
        return vec![0];
    }
    if problem.stock().is_some() {
        return Vec::from_iter(least(0..problem.nodes, |node| -visits[node]));
    }
    let needed = problem.required_covers();
    let roots = Vec::from_iter(needed.map(|cover| {
        let mut members = cover.members().to_vec();
        members.sort_by(|&a, &b| visits[b].total_cmp(&visits[a]));
        members.drain(1..cover.demand());
        members
    }));
    // Among equals, the fewest members restrict the sets least.
    let penalty = |root: &[usize]| root[1..].iter().map(|&node| visits[node] + WHOLE).sum();
    let best = least(0..roots.len(), |cover| penalty(&roots[cover]));
    roots[best.expect("a cycle with no depot has a visit")].clone()
}
