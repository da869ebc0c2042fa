//! The variables x.

use serde::{Deserialize, Serialize};

use crate::common::graph::Graph;

/// An arc when costs are asymmetric; otherwise an undirected edge, with its lower node first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge(u16, u16);

impl Edge {
    /// The variable for travelling from one node to another.
    pub fn new(graph: &Graph, from: usize, to: usize) -> Self {
        let (from, to) = if graph.symmetric && from > to { (to, from) } else { (from, to) };
        Self(from as u16, to as u16)
    }

    /// Whether the nodes differ, and their families let a tour visit both.
    pub fn is_possible(graph: &Graph, a: usize, b: usize) -> bool {
        let same_family = graph.instance.family_of(a) == graph.instance.family_of(b);
        a != b && !(same_family && graph.family(a).visits < 2)
    }

    /// Every edge that some tour could use, in order.
    pub fn all(graph: &Graph) -> Vec<Self> {
        let successors = |from: usize| {
            let others = if graph.symmetric { from + 1 } else { 0 }..graph.nodes;
            let others = others.filter(move |&to| Self::is_possible(graph, from, to));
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
