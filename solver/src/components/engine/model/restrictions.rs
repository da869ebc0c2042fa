//! What branching has settled.

use std::sync::Arc;

use super::cut::{Cut, NodeSet};
use super::edge::Edge;
use crate::common::graph::Graph;

/// A way to split the tours in two: those for which it holds, and the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// Is this customer visited?
    Visit(usize),
    /// Is this edge used?
    Use(Edge),
    /// Is any of these customers visited? Every tour also visits some other node.
    Enter(NodeSet),
    /// Is the boundary of this set crossed four times or more? If not, it is crossed twice at most.
    Reenter(NodeSet),
}

/// What all tours of a subproblem have in common.
#[derive(Clone, Debug)]
pub struct Restrictions {
    /// For each node, whether it is visited, if that is settled.
    pub visits: Vec<Option<bool>>,
    /// The edges whose use a branch has settled.
    pub edges: Vec<(Edge, bool)>,
    /// Sets that are entered.
    pub entered: Vec<NodeSet>,
    /// What the answers on sets say of their crossings, oldest first.
    pub crossings: Vec<Arc<Cut>>,
}

impl Restrictions {
    /// Only what the families themselves settle.
    pub fn of_root(graph: &Graph) -> Self {
        let settled = |node| match graph.family(node) {
            family if family.visits == 0 => Some(false),
            family if family.visits == family.members.len() => Some(true),
            _ => None,
        };
        let customers = (graph.first_customer()..graph.nodes).map(settled);
        let visits = graph.depot().map(|_| Some(true)).into_iter().chain(customers).collect();
        Self { visits, edges: Vec::new(), entered: Vec::new(), crossings: Vec::new() }
    }

    pub fn use_of(&self, edge: Edge) -> Option<bool> {
        self.edges.iter().find(|(settled, _)| *settled == edge).map(|&(_, used)| used)
    }

    /// Whether an end of `edge` is never visited.
    #[inline]
    pub fn strands(&self, edge: Edge) -> bool {
        let (from, to) = edge.ends();
        self.visits[from] == Some(false) || self.visits[to] == Some(false)
    }
}
