//! What an LP's duals show about a subproblem: a bound, and edges and visits that are ruled out.

use std::sync::Arc;

use super::state::Tree;
use super::subproblem::{End, Subproblem};
use crate::engine::model::edge::Edge;
use crate::engine::model::multipliers::Multipliers;
use crate::engine::pricing::Claim;

/// An edge is worth adding if it could lower the bound by this share of the best tour's cost.
const WORTH_ADDING: f64 = 1e-13;
/// A shorter candidate list replaces one that other subproblems share if it is at most this share.
const WORTH_A_COPY: f64 = 0.8;
/// Below the root it must also be this short, for each node of the instance, to bound the queue.
const LONGEST_COPY_PER_NODE: usize = 30;

/// What the LP has yet to learn.
pub struct Deductions {
    /// The edges that could lower its value, with their reduced costs.
    pub attractive: Vec<(Edge, f64)>,
    /// The nodes whose visits have just been settled.
    pub settled: Vec<usize>,
}

/// Raises the subproblem's bound and narrows it. Below the root, edges are ruled out only in the
/// `last` round.
pub fn deduce(
    tree: &Tree,
    subproblem: &mut Subproblem,
    duals: &Multipliers,
    last: bool,
) -> Result<Deductions, End> {
    let (cost, cutoff) = (tree.cost(), tree.cutoff());
    let mut prices = subproblem.prices(tree.graph, duals, Claim::Bound(cost)).ok_or(End::Failed)?;
    subproblem.bound = subproblem.bound.max(tree.precision.tighten(prices.bound()));
    if subproblem.bound > cutoff {
        return Err(End::Closed);
    }
    let mut attractive = std::mem::take(&mut prices.attractive);
    attractive.retain(|&(_, reduced)| reduced < -WORTH_ADDING * cost);

    let is_root = subproblem.depth == 0;
    if (last || is_root) && !tree.run.should_stop() {
        let usable = prices.usable_edges(&subproblem.restrictions, &subproblem.candidates, cutoff);
        let affordable = is_root || usable.len() <= LONGEST_COPY_PER_NODE * tree.graph.nodes;
        if affordable && usable.len() as f64 <= WORTH_A_COPY * subproblem.candidates.len() as f64 {
            subproblem.candidates = Arc::new(usable);
        }
    }
    let settled = prices.settle_visits(&mut subproblem.restrictions, cutoff);
    Ok(Deductions { attractive, settled })
}
