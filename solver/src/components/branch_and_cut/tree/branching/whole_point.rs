//! What happens when a rule finds nothing fractional. The point is then a tour, and the safe bound
//! has fallen just short of its cost.

use super::rule::SolvedSubproblem;
use crate::common::open_nodes::NodeEnd;
use crate::components::branch_and_cut::model::restrictions::Disjunction;
use crate::components::branch_and_cut::pricing::BoundKind;
use crate::components::branch_and_cut::tree::certificate::Fixing;

/// Splits on an edge of the tour, or prunes the subproblem if all of those are fixed.
pub fn split_or_prune(node: &SolvedSubproblem) -> Result<Disjunction, NodeEnd> {
    let free = node.free_edges().next();
    free.map(|(edge, _)| Disjunction::Use(edge)).ok_or_else(|| prune_forced_tour(node))
}

/// Prunes a subproblem whose edges are all forced. That tour is its only one, and has been offered
/// to the run.
fn prune_forced_tour(
    SolvedSubproblem { tree, subproblem, point, relaxation, .. }: &SolvedSubproblem,
) -> NodeEnd {
    let is_forced = |&(edge, _): &_| subproblem.restrictions.use_of(edge) == Some(true);
    if !point.edges.iter().all(is_forced) || point.as_tour(tree.problem).is_none() {
        return NodeEnd::Failed;
    }
    // With no multipliers, the bound is the cost of those edges.
    let mut none = relaxation.duals();
    none.degrees.iter_mut().chain(&mut none.families).for_each(|value| *value = 0.0);
    none.cuts.clear();
    let dual_bound =
        subproblem.dual_bound(tree.problem, &none, BoundKind::Exact(tree.open_nodes.upper_bound()));
    dual_bound
        .iter()
        .for_each(|dual_bound| tree.certify_bound(subproblem, dual_bound, Fixing::Visits));
    NodeEnd::Pruned
}
