//! The variables x.

use serde::{Deserialize, Serialize};

use crate::graph::Graph;

/// An arc when costs are asymmetric; otherwise an undirected edge, with its lower node first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge(u16, u16);

impl Edge {
    /// The variable for travelling from one node to another.
    pub fn new(graph: &Graph, from: usize, to: usize) -> Self {
        let (from, to) = if graph.symmetric && from > to { (to, from) } else { (from, to) };
        Self(from as u16, to as u16)
    }

    /// Every edge that some tour could use, in order.
    pub fn all(graph: &Graph) -> Vec<Self> {
        let exclusive = |a, b| {
            let family = graph.instance.family_of(a);
            family == graph.instance.family_of(b) && graph.family(a).visits < 2
        };
        let successors = |from: usize| {
            let others = if graph.symmetric { from + 1 } else { 0 }..graph.nodes;
            let others = others.filter(move |&to| to != from && !exclusive(from, to));
            others.map(move |to| Self::new(graph, from, to))
        };
        (0..graph.nodes).flat_map(successors).collect()
    }

    #[inline]
    pub fn ends(self) -> (usize, usize) {
        (self.0.into(), self.1.into())
    }

    #[inline]
    pub fn cost(self, graph: &Graph) -> f64 {
        graph.cost(self.0.into(), self.1.into())
    }
}
