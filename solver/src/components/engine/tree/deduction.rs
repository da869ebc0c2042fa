//! What an LP's duals show about a subproblem: a bound, and edges and visits that are ruled out.

use std::sync::Arc;

use super::state::Tree;
use super::subproblem::Subproblem;
use super::witness::Effort;
use crate::common::frontier::End;
use crate::components::engine::lp::Relaxation;
use crate::components::engine::model::cut::node_set;
use crate::components::engine::model::edge::Edge;
use crate::components::engine::pricing::Claim;

/// An edge is worth adding if it could lower the bound by this share of the LP's reference cost.
const WORTH_ADDING: f64 = 1e-13;
/// Below the root a list of candidates is replaced only by one this short, for each node of the
/// instance, to bound the queue.
const LONGEST_COPY_PER_NODE: usize = 30;
/// For a certificate's sake, a bound gives up this share of its distance from the cutoff.
const ROUGHNESS: f64 = 0.03;
/// A round before the last is worth a record if it leaves at most this share of the edges, or if the
/// bound has not been raised for half of the run, within these seconds.
const WORTH_A_RECORD: f64 = 0.6;
const STALE: (f64, f64) = (0.05, 2.0);

/// What the LP has yet to learn.
pub struct Deductions {
    /// The edges that could lower its value, now or in a later round, with their reduced costs.
    pub attractive: Vec<(Edge, f64)>,
    /// The nodes whose visits have just been settled.
    pub settled: Vec<usize>,
    /// Whether edges have been ruled out.
    pub is_narrower: bool,
}

/// Raises the subproblem's bound and narrows it. Below the root, edges are ruled out only in the
/// `last` round. With a certificate, what is not worth a record is not deduced.
pub fn deduce(
    tree: &Tree,
    subproblem: &mut Subproblem,
    relaxation: &Relaxation,
    last: bool,
    deduced_at: &mut f64,
) -> Result<Deductions, End> {
    let (cost, cutoff) = (tree.frontier.cost(), tree.frontier.cutoff());
    let (is_recorded, objective) = (tree.run.certificate.is_some(), relaxation.objective());
    let loss = ROUGHNESS
        * if objective > cutoff {
            objective - cutoff
        } else {
            tree.gap(objective).min(cutoff - objective)
        };
    let claim = if is_recorded { Claim::RoughBound(cost, loss) } else { Claim::Bound(cost) };
    let mut prices =
        subproblem.prices(tree.graph, &relaxation.duals(), claim).ok_or(End::Failed)?;
    let bound = subproblem.bound.max(tree.frontier.precision.tighten(prices.bound()));
    if bound > cutoff {
        tree.testify(subproblem, &prices, Effort::Visits);
        subproblem.bound = bound;
        return Err(End::Closed);
    }
    let mut attractive = std::mem::take(&mut prices.attractive);
    attractive
        .retain(|&(_, reduced)| reduced < -WORTH_ADDING * cost.min(relaxation.scale().reference));
    if !last {
        attractive.append(&mut prices.promising);
    }

    let (is_root, nodes) = (subproblem.depth == 0, tree.graph.nodes);
    let last =
        last && (!is_recorded || attractive.iter().all(|&(edge, _)| relaxation.has_edge(edge)));
    let Subproblem { restrictions, candidates, .. } = &*subproblem;
    let narrower = ((last || is_root) && !tree.run.should_stop())
        .then(|| prices.usable_edges(restrictions, candidates, cutoff, &|| tree.run.should_stop()))
        .filter(|(usable, _)| usable.len() < candidates.len())
        .filter(|(usable, _)| is_root || usable.len() <= LONGEST_COPY_PER_NODE * nodes);
    let now = tree.run.seconds();
    let is_stale = now - *deduced_at > (now / 2.0).clamp(STALE.0, STALE.1);
    let left =
        narrower.as_ref().map_or(1.0, |(usable, _)| usable.len() as f64 / candidates.len() as f64);
    if is_recorded && !last && !is_stale && left > WORTH_A_RECORD {
        return Ok(Deductions { attractive, settled: Vec::new(), is_narrower: false });
    }
    let effort = match narrower {
        None => Effort::Visits,
        Some((_, false)) => Effort::Edges,
        Some((_, true)) => Effort::Partners,
    };
    tree.testify(subproblem, &prices, effort);
    (subproblem.bound, *deduced_at) = (bound, now);

    let Subproblem { restrictions, candidates, .. } = subproblem;
    let is_narrower = narrower.map(|(usable, _)| *candidates = Arc::new(usable)).is_some();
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
