//! A node of the branch-and-cut tree.

use std::sync::Arc;

use ftsp_model::Tour;

use crate::common::frontier::Open;
use crate::common::graph::Graph;
use crate::components::engine::lp::WarmStart;
use crate::components::engine::model::cut::{Cut, CutKind};
use crate::components::engine::model::edge::Edge;
use crate::components::engine::model::multipliers::Multipliers;
use crate::components::engine::model::restrictions::{Question, Restrictions};
use crate::components::engine::pricing::{Claim, Prices};

/// A set of tours still to be searched.
#[derive(Clone)]
pub struct Subproblem {
    pub restrictions: Restrictions,
    /// The edges that a better tour could use, in order.
    pub candidates: Arc<Vec<Edge>>,
    /// None of its tours that beats the best one costs less.
    pub bound: f64,
    pub depth: u32,
    /// Its number in the certificate.
    pub case: u64,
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
            case: 0,
            start: Arc::new(start),
        }
    }

    /// What these multipliers show about it. `None` if they are not finite.
    pub fn prices<'a>(
        &self,
        graph: &'a Graph,
        multipliers: &Multipliers<'a>,
        claim: Claim,
    ) -> Option<Prices<'a>> {
        Prices::new(graph, &self.restrictions, &self.candidates, multipliers, claim)
    }

    /// The tours that give `answer` to `question`, unless that is known to be none.
    pub fn child(&self, question: &Question, answer: bool) -> Option<Self> {
        let mut child = Self { depth: self.depth + 1, ..self.clone() };
        let Restrictions { visits, edges, entered, crossings } = &mut child.restrictions;
        let mut settle = |node: usize| *visits[node].get_or_insert(answer) == answer;
        let possible = match question {
            Question::Visit(node) => settle(*node),
            Question::Use(edge) => {
                edges.push((*edge, answer));
                !answer || (settle(edge.ends().0) && settle(edge.ends().1))
            }
            Question::Enter(set) if answer => {
                entered.push(set.clone());
                crossings.push(Arc::new(Cut::crossed(set.clone(), 2)));
                true
            }
            Question::Enter(set) => set.ones().all(settle),
            Question::Reenter(set) => {
                let cut = if answer {
                    Cut::crossed(set.clone(), 4)
                } else {
                    Cut::crossed_twice_at_most(CutKind::Branch, set.clone())
                };
                crossings.push(Arc::new(cut));
                true
            }
        };
        possible.then_some(child)
    }
}

impl Open for Subproblem {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    /// Its warm start is shared with one other, and its candidates with more if there are many.
    fn bytes(&self) -> usize {
        let nodes = self.restrictions.visits.len();
        20 * nodes
            + 2 * self.candidates.len().min(30 * nodes)
            + 10 * self.start.edges.len()
            + (8 + nodes / 16) * self.start.cuts.len()
    }
}
