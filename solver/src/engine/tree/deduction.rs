//! What an LP's duals show about a subproblem: a bound, and edges and visits that are ruled out.

use std::sync::Arc;

use super::state::Tree;
use super::subproblem::Subproblem;
use crate::engine::model::cut::node_set;
use crate::engine::model::edge::Edge;
use crate::engine::model::multipliers::Multipliers;
use crate::engine::pricing::Claim;
use crate::frontier::End;

/// An edge is worth adding if it could lower the bound by this share of the best tour's cost.
const WORTH_ADDING: f64 = 1e-13;
/// Below the root a list of candidates is replaced only by one this short, for each node of the
/// instance, to bound the queue.
const LONGEST_COPY_PER_NODE: usize = 30;

/// What the LP has yet to learn.
pub struct Deductions {
    /// The edges that could lower its value, with their reduced costs.
    pub attractive: Vec<(Edge, f64)>,
    /// The nodes whose visits have just been settled.
    pub settled: Vec<usize>,
    /// Whether edges have been ruled out.
    pub is_narrower: bool,
}

/// Raises the subproblem's bound and narrows it. Below the root, edges are ruled out only in the
/// `last` round.
pub fn deduce(
    tree: &Tree,
    subproblem: &mut Subproblem,
    duals: &Multipliers,
    last: bool,
) -> Result<Deductions, End> {
    let (cost, cutoff) = (tree.frontier.cost(), tree.frontier.cutoff());
    let mut prices = subproblem.prices(tree.graph, duals, Claim::Bound(cost)).ok_or(End::Failed)?;
    subproblem.bound = subproblem.bound.max(tree.frontier.precision.tighten(prices.bound()));
    if subproblem.bound > cutoff {
        return Err(End::Closed);
    }
    let mut attractive = std::mem::take(&mut prices.attractive);
    attractive.retain(|&(_, reduced)| reduced < -WORTH_ADDING * cost);

    let (is_root, nodes) = (subproblem.depth == 0, tree.graph.nodes);
    let Subproblem { restrictions, candidates, .. } = subproblem;
    let mut is_narrower = false;
    if (last || is_root) && !tree.run.should_stop() {
        let usable =
            prices.usable_edges(restrictions, candidates, cutoff, &|| tree.run.should_stop());
        is_narrower = usable.len() < candidates.len()
            && (is_root || usable.len() <= LONGEST_COPY_PER_NODE * nodes);
        if is_narrower {
            *candidates = Arc::new(usable);
        }
    }
    let mut settled = prices.settle_visits(restrictions, cutoff);
    if is_narrower {
        attractive.retain(|(edge, _)| candidates.binary_search(edge).is_ok());
        let ends =
            node_set(nodes, candidates.iter().flat_map(|edge| <[usize; 2]>::from(edge.ends())));
        for node in ends.zeroes() {
            match restrictions.visits[node].replace(false) {
                Some(true) => return Err(End::Closed),
                Some(false) => {}
                None => settled.push(node),
            }
        }
        let is_lost =
            |&(edge, used): &(Edge, bool)| used && candidates.binary_search(&edge).is_err();
        if restrictions.edges.iter().any(is_lost) {
            return Err(End::Closed);
        }
    }
    Ok(Deductions { attractive, settled, is_narrower })
}
