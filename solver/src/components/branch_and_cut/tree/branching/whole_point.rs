//! What happens when a rule finds nothing fractional. The point is then a tour, and the safe bound
//! has fallen just short of its cost.

use super::rule::SolvedSubproblem;
use crate::common::open_nodes::NodeEnd;
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::restrictions::Disjunction;
use crate::components::branch_and_cut::pricing::BoundKind;
use crate::components::branch_and_cut::tree::certificate::Fixing;
use crate::components::branch_and_cut::tree::subproblem::Subproblem;

/// Splits on an edge of the tour, or prunes the subproblem if all of those are fixed. In pieces the
/// visits are fixed first, since a bound then knows the purchase exactly.
pub fn split_or_prune(node: &SolvedSubproblem) -> Result<Disjunction, NodeEnd> {
    let free_edge = || node.free_edges().next().map(|(edge, _)| Disjunction::Use(edge));
    split_on_stock(node.tree.problem, node.subproblem)
        .or_else(free_edge)
        .ok_or_else(|| prune_forced_tour(node))
}

/// The first visit that is not fixed, if the problem is in pieces.
fn split_on_stock(problem: &Problem, subproblem: &Subproblem) -> Option<Disjunction> {
    problem.stock()?;
    subproblem.restrictions.visits.iter().position(Option::is_none).map(Disjunction::Visit)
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
    let dual_bound = subproblem.dual_bound(
        tree.problem,
        &tree.run.idle,
        &none,
        BoundKind::Exact(tree.open_nodes.upper_bound()),
    );
    dual_bound
        .iter()
        .for_each(|dual_bound| tree.certify_bound(subproblem, dual_bound, Fixing::Visits));
    NodeEnd::Pruned
}
