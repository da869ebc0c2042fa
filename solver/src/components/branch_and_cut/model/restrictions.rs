//! Branching disjunctions, and the restrictions that they put on a subproblem.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cut::{Cut, NodeSet};
use super::edge::Edge;
use crate::common::problem::Problem;

/// A way to split the tours in two. The up branch keeps the tours for which the statement holds,
/// and the down branch keeps the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Disjunction<Set = NodeSet> {
    /// This customer is visited.
    Visit(usize),
    /// This edge is used.
    Use(Edge),
    /// One of these customers is visited. Every tour must also visit some node outside the set.
    Enter(Set),
    /// The boundary of this set is crossed four times or more. In the down branch it is crossed
    /// twice at most.
    Reenter(Set),
}

impl<Set> Disjunction<Set> {
    /// The same with its set in another form.
    pub fn with_set<Other>(&self, convert: impl Fn(&Set) -> Other) -> Disjunction<Other> {
        match self {
            Self::Visit(node) => Disjunction::Visit(*node),
            Self::Use(edge) => Disjunction::Use(*edge),
            Self::Enter(set) => Disjunction::Enter(convert(set)),
            Self::Reenter(set) => Disjunction::Reenter(convert(set)),
        }
    }
}

/// What all tours of a subproblem have in common.
#[derive(Clone, Debug)]
pub struct Restrictions {
    /// For each node, whether it is visited, if that is fixed.
    pub visits: Vec<Option<bool>>,
    /// The edges whose use a branch has fixed.
    pub edges: Vec<(Edge, bool)>,
    /// Sets that are entered.
    pub entered: Vec<NodeSet>,
    /// The branching constraints on sets, oldest first.
    pub crossings: Vec<Arc<Cut>>,
}

impl Restrictions {
    /// The restrictions that follow from the problem alone.
    pub fn of_root(problem: &Problem) -> Self {
        let visits = (0..problem.nodes).map(|node| problem.fixed_visit(node)).collect();
        Self { visits, edges: Vec::new(), entered: Vec::new(), crossings: Vec::new() }
    }

    pub fn use_of(&self, edge: Edge) -> Option<bool> {
        self.edges.iter().find(|(fixed, _)| *fixed == edge).map(|&(_, used)| used)
    }

    /// Whether an end of `edge` is never visited.
    #[inline]
    pub fn has_unvisited_end(&self, edge: Edge) -> bool {
        let (from, to) = edge.ends();
        self.visits[from] == Some(false) || self.visits[to] == Some(false)
    }
}
