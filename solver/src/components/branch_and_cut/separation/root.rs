//! What the separators take for the depot: some nodes of which every tour visits at least one.

use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::components::branch_and_cut::model::point::WHOLE;

/// Returns the depot, if there is one. Otherwise it returns a family's member of greatest y, with
/// as many members of least y as a tour leaves out. The separators miss any set that splits these,
/// so it takes the family in which the latter have the least y. At an integer point they have none.
pub fn root(problem: &Problem, visits: &[f64]) -> Vec<usize> {
    if problem.has_depot {
        return vec![0];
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
