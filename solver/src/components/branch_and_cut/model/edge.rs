//! The variables x.

use serde::{Deserialize, Serialize};

use crate::common::problem::Problem;

/// An arc when costs are asymmetric; otherwise an undirected edge, with its lower node first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge(u16, u16);

impl Edge {
    /// The variable for travelling from one node to another.
    pub fn new(problem: &Problem, from: usize, to: usize) -> Self {
        let (from, to) = if problem.symmetric && from > to { (to, from) } else { (from, to) };
        Self(from as u16, to as u16)
    }

    /// Whether the nodes differ, and the covering rows let a tour visit both.
    pub fn is_possible(problem: &Problem, a: usize, b: usize) -> bool {
        a != b && !problem.conflict(a, b)
    }

    /// Every edge that some tour could use, in order.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let successors = |from: usize| {
            let others = if problem.symmetric { from + 1 } else { 0 }..problem.nodes;
            let others = others.filter(move |&to| Self::is_possible(problem, from, to));
            others.map(move |to| Self::new(problem, from, to))
        };
        (0..problem.nodes).flat_map(successors).collect()
    }

    #[inline]
    pub fn ends(self) -> (usize, usize) {
        (self.0.into(), self.1.into())
    }

    #[inline]
    pub fn cost(self, problem: &Problem) -> f64 {
        problem.cost(self.0.into(), self.1.into())
    }
}
