//! Reduced-cost fixing: the bound that an LP's duals give a subproblem, and the edges and visits
//! that they rule out.

use std::sync::Arc;

use super::certificate::Fixing;
use super::state::Tree;
use super::subproblem::Subproblem;
use crate::common::open_nodes::NodeEnd;
use crate::components::branch_and_cut::lp::Relaxation;
use crate::components::branch_and_cut::model::cut::node_set;
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::pricing::BoundKind;

/// An edge is worth adding if it could lower the bound by this share of the LP's reference cost.
const WORTH_ADDING: f64 = 1e-13;
/// Below the root, a subproblem gets a list of candidate edges of its own only if that has at most
/// this many for each node. That bounds the memory of the queue.
const LONGEST_COPY_PER_NODE: usize = 30;
/// Multipliers are rounded to shorten the certificate. That may lower a bound by this share of its
/// distance from the cutoff.
const ROUGHNESS: f64 = 0.03;
/// With a certificate, each fixing needs a record. Before the last round of cuts, variables are
/// therefore fixed only if at most this share of the edges survives, or if the bound is stale.
const WORTH_A_RECORD: f64 = 0.6;
/// A bound is stale when it was last recorded half of the run ago, within these limits in seconds.
const STALE: (f64, f64) = (0.05, 2.0);
/// Before the root's last round, edges are ruled out only when the gap has shrunk to this share of
/// what it was the last time. Seeking partners takes long, and finds little under the same gap.
const WORTH_NARROWING: f64 = 0.85;

/// When a thread last fixed variables.
pub struct LatestFixing {
    /// The run's time.
    seconds: f64,
    /// The root's distance from the cutoff, when edges were last ruled out there.
    gap: f64,
}

impl Default for LatestFixing {
    fn default() -> Self {
        Self { seconds: 0.0, gap: f64::INFINITY }
    }
}

/// The changes that the LP has yet to be told of.
pub struct Fixings {
    /// The edges that could lower its value, now or in a later round, with their reduced costs.
    pub attractive: Vec<(Edge, f64)>,
    /// The nodes whose visits have just been fixed.
    pub fixed: Vec<usize>,
    /// Whether edges have been ruled out.
    pub is_narrower: bool,
}

/// Raises the subproblem's bound, and fixes its variables. Below the root, edges are ruled out only
/// in the `last` round. With a certificate, nothing is deduced unless it is worth a record.
pub fn fix_by_reduced_costs(
    tree: &Tree,
    subproblem: &mut Subproblem,
    relaxation: &Relaxation,
    last: bool,
    latest: &mut LatestFixing,
) -> Result<Fixings, NodeEnd> {
    let (cost, cutoff) = (tree.open_nodes.upper_bound(), tree.open_nodes.cutoff());
    let (is_recorded, objective) = (tree.run.certificate.is_some(), relaxation.objective());
    let loss = ROUGHNESS
        * if objective > cutoff {
            objective - cutoff
        } else {
            tree.gap(objective).min(cutoff - objective)
        };
    let kind = if is_recorded { BoundKind::Rounded(cost, loss) } else { BoundKind::Exact(cost) };
    let mut dual_bound = subproblem
        .dual_bound(tree.problem, &tree.run.idle, &relaxation.duals(), kind)
        .ok_or(NodeEnd::Failed)?;
    let bound = subproblem.bound.max(tree.open_nodes.precision.tighten(dual_bound.value()));
    if bound > cutoff {
        tree.certify_bound(subproblem, &dual_bound, Fixing::Visits);
        subproblem.bound = bound;
        return Err(NodeEnd::Pruned);
    }
    let mut attractive = std::mem::take(&mut dual_bound.attractive);
    attractive
        .retain(|&(_, reduced)| reduced < -WORTH_ADDING * cost.min(relaxation.scale().reference));
    if !last {
        attractive.append(&mut dual_bound.promising);
    }

    let (is_root, nodes) = (subproblem.depth == 0, tree.problem.nodes);
    let last =
        last && (!is_recorded || attractive.iter().all(|&(edge, _)| relaxation.has_edge(edge)));
    let Subproblem { restrictions, candidates, .. } = &*subproblem;
    let gap = cutoff - dual_bound.value();
    let is_due = is_root && gap < WORTH_NARROWING * latest.gap;
    let narrower = ((last || is_due) && !tree.run.should_stop())
        .then(|| {
            dual_bound.usable_edges(restrictions, candidates, cutoff, &|| tree.run.should_stop())
        })
        .filter(|(usable, _)| usable.len() < candidates.len())
        .filter(|(usable, _)| is_root || usable.len() <= LONGEST_COPY_PER_NODE * nodes);
    let now = tree.run.seconds();
    let is_stale = now - latest.seconds > (now / 2.0).clamp(STALE.0, STALE.1);
    let left =
        narrower.as_ref().map_or(1.0, |(usable, _)| usable.len() as f64 / candidates.len() as f64);
    if is_recorded && !last && !is_stale && left > WORTH_A_RECORD {
        return Ok(Fixings { attractive, fixed: Vec::new(), is_narrower: false });
    }
    let fixing = match narrower {
        None => Fixing::Visits,
        Some((_, false)) => Fixing::Edges,
        Some((_, true)) => Fixing::Partners,
    };
    tree.certify_bound(subproblem, &dual_bound, fixing);
    (subproblem.bound, latest.seconds) = (bound, now);
    if is_due {
        latest.gap = gap;
    }

    let Subproblem { restrictions, candidates, .. } = subproblem;
    let is_narrower = narrower.map(|(usable, _)| *candidates = Arc::new(usable)).is_some();
    let mut fixed = dual_bound.fix_visits(restrictions, cutoff);
    if is_narrower {
        attractive.retain(|(edge, _)| candidates.binary_search(edge).is_ok());
        let ends =
            node_set(nodes, candidates.iter().flat_map(|edge| <[usize; 2]>::from(edge.ends())));
        for node in ends.zeroes() {
            match restrictions.visits[node].replace(false) {
                Some(true) => return Err(NodeEnd::Pruned),
                Some(false) => {}
                None => fixed.push(node),
            }
        }
        let is_lost =
            |&(edge, used): &(Edge, bool)| used && candidates.binary_search(&edge).is_err();
        if restrictions.edges.iter().any(is_lost) {
            return Err(NodeEnd::Pruned);
        }
    }
    Ok(Fixings { attractive, fixed, is_narrower })
}
