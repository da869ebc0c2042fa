//! A node of the branch-and-cut tree.

use std::sync::Arc;

use ftsp_model::Tour;

use super::cut::NodeSet;
use super::edge::Edge;
use super::relaxation::WarmStart;
use crate::graph::Graph;

/// A way to split the tours in two: those for which it holds, and the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// Is this customer visited?
    Visit(usize),
    /// Is this edge used?
    Use(Edge),
    /// Is any of these customers visited? Every tour also visits some other node.
    Enter(NodeSet),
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
}

impl Restrictions {
    /// Only what the families themselves settle.
    fn of_root(graph: &Graph) -> Self {
        let settled = |node| match graph.family(node) {
            family if family.visits == 0 => Some(false),
            family if family.visits == family.members.len() => Some(true),
            _ => None,
        };
        let customers = (graph.first_customer()..graph.nodes).map(settled);
        let visits = graph.depot().map(|_| Some(true)).into_iter().chain(customers).collect();
        Self { visits, edges: Vec::new(), entered: Vec::new() }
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

/// Why work on a subproblem ended without a split.
pub enum End {
    /// It holds no better tour.
    Closed,
    Interrupted,
    Failed,
}

/// A set of tours still to be searched.
#[derive(Clone)]
pub struct Subproblem {
    pub restrictions: Restrictions,
    /// The edges that a better tour could use, in order.
    pub candidates: Arc<Vec<Edge>>,
    /// None of its tours that beats the best one costs less.
    pub bound: f64,
    pub depth: u32,
    pub start: Arc<WarmStart>,
}

impl Subproblem {
    /// All tours that cost no more than `tour`.
    pub fn root(graph: &Graph, tour: &Tour) -> Self {
        let mut candidates = Edge::all(graph);
        candidates.retain(|edge| edge.cost(graph) <= tour.cost());
        let start = WarmStart::cold(graph, tour.nodes(), &candidates);
        Self {
            restrictions: Restrictions::of_root(graph),
            candidates: Arc::new(candidates),
            bound: 0.0,
            depth: 0,
            start: Arc::new(start),
        }
    }

    /// The tours that give `answer` to `question`, unless that is known to be none.
    pub fn child(&self, question: &Question, answer: bool) -> Option<Self> {
        let mut child = Self { depth: self.depth + 1, ..self.clone() };
        let Restrictions { visits, edges, entered } = &mut child.restrictions;
        let mut settle = |node: usize| *visits[node].get_or_insert(answer) == answer;
        let possible = match question {
            Question::Visit(node) => settle(*node),
            Question::Use(edge) => {
                edges.push((*edge, answer));
                !answer || (settle(edge.ends().0) && settle(edge.ends().1))
            }
            Question::Enter(set) if answer => {
                entered.push(set.clone());
                true
            }
            Question::Enter(set) => set.ones().all(settle),
        };
        possible.then_some(child)
    }
}
