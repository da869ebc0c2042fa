//! What an LP leaves for the next one, on any thread.

use std::sync::Arc;

use super::Relaxation;
use super::highs::{Basis, Standing};
use crate::graph::Graph;
use crate::pbc::cut::Cut;
use crate::pbc::edge::Edge;
use crate::pbc::subproblem::Subproblem;
use crate::ranking::keep_least;

/// Each node's nearest neighbours in the first LP. Pricing brings in the others that matter.
const STARTING_NEIGHBOURS: usize = 5;
/// Edges outside the basis that are handed on, for each node. Fewer mean more pricing rounds.
const SPARE_EDGES_PER_NODE: usize = 3;

/// Edges, cuts and a basis to start from.
#[derive(Clone)]
pub struct WarmStart {
    pub edges: Vec<Edge>,
    pub cuts: Vec<Arc<Cut>>,
    pub(super) basis: Option<Basis>,
}

impl WarmStart {
    /// The candidates that are legs of `tour` or lead to near neighbours, with no basis.
    pub fn cold(graph: &Graph, tour: &[usize], candidates: &[Edge]) -> Self {
        let legs = tour.iter().zip(tour.iter().cycle().skip(1));
        let mut edges: Vec<_> = legs.map(|(&from, &to)| Edge::new(graph, from, to)).collect();
        for &node in graph.customers.iter().chain(&[0]) {
            let onward = graph.successors(node).take(STARTING_NEIGHBOURS);
            edges.extend(onward.map(|to| Edge::new(graph, node, to)));
            let inward = graph.predecessors(node).take(STARTING_NEIGHBOURS);
            edges.extend(inward.map(|from| Edge::new(graph, from, node)));
        }
        edges.sort_unstable();
        edges.dedup();
        edges.retain(|edge| candidates.binary_search(edge).is_ok());
        Self { edges, cuts: Vec::new(), basis: None }
    }
}

impl Relaxation<'_> {
    /// The optimal basis just found, with the cuts that bind and the most promising other edges.
    pub fn warm_start(&self, subproblem: &Subproblem) -> WarmStart {
        let basis = self.lp.basis();
        let (mut kept, mut spare): (Vec<_>, Vec<_>) =
            self.columns.edges().partition(|&(_, column)| basis.columns[column] != Standing::Lower);
        spare.retain(|(edge, _)| {
            !subproblem.restrictions.strands(*edge)
                && subproblem.candidates.binary_search(edge).is_ok()
        });
        let most = SPARE_EDGES_PER_NODE * self.graph.nodes;
        keep_least(&mut spare, most, |&(_, column)| self.solution.reduced_costs[column]);
        kept.append(&mut spare);

        let (equations, cuts) = basis.rows.split_at(self.equations());
        let cuts = self.rows.iter().zip(cuts);
        let cuts = cuts.filter(|&(_, &standing)| standing != Standing::Basic);
        let (cuts, standings): (Vec<_>, Vec<_>) =
            cuts.map(|(row, &at)| (row.cut.clone(), at)).unzip();
        let columns = (0..self.graph.nodes).chain(kept.iter().map(|&(_, column)| column));
        let basis = Basis {
            columns: columns.map(|column| basis.columns[column]).collect(),
            rows: [equations, &standings].concat(),
        };
        WarmStart {
            edges: kept.into_iter().map(|(edge, _)| edge).collect(),
            cuts,
            basis: Some(basis),
        }
    }
}
