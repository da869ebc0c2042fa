//! A node of the branch-and-cut tree.

use std::sync::Arc;

use ftsp_model::Tour;

use crate::common::idle_threads::IdleThreads;
use crate::common::open_nodes::TreeNode;
use crate::common::problem::Problem;
use crate::components::branch_and_cut::lp::WarmStart;
use crate::components::branch_and_cut::model::cut::{Crossings, Cut};
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::multipliers::Multipliers;
use crate::components::branch_and_cut::model::restrictions::{Disjunction, Restrictions};
use crate::components::branch_and_cut::pricing::{BoundKind, DualBound};

/// A set of tours still to be searched.
#[derive(Clone)]
pub struct Subproblem {
    pub restrictions: Restrictions,
    /// The edges that a better tour could use, in order.
    pub candidates: Arc<Vec<Edge>>,
    /// A lower bound on those of its tours that beat the incumbent.
    pub bound: f64,
    pub depth: u32,
    /// The node's case number in the certificate.
    pub case: u64,
    pub start: Arc<WarmStart>,
    /// While it is postponed, the LP's values in the rounds before that.
    pub objectives: Option<Vec<f64>>,
}

impl Subproblem {
    /// All tours that cost no more than `tour`.
    pub fn root(problem: &Problem, tour: &Tour) -> Self {
        let mut candidates = Edge::all(problem);
        candidates.retain(|edge| edge.cost(problem) <= tour.cost());
        let start = WarmStart::cold(problem, tour.nodes(), &candidates);
        Self {
            restrictions: Restrictions::of_root(problem),
            candidates: Arc::new(candidates),
            bound: 0.0,
            depth: 0,
            case: 0,
            objectives: None,
            start: Arc::new(start),
        }
    }

    /// The dual bound that these multipliers give. `None` if they are not finite.
    pub fn dual_bound<'a>(
        &self,
        problem: &'a Problem,
        idle: &'a IdleThreads,
        multipliers: &Multipliers<'a>,
        kind: BoundKind,
    ) -> Option<DualBound<'a>> {
        DualBound::new(problem, idle, &self.restrictions, &self.candidates, multipliers, kind)
    }

    /// The `up` or down branch of a disjunction, unless it is known to hold no tour.
    pub fn child(&self, disjunction: &Disjunction, up: bool) -> Option<Self> {
        let mut child = Self { depth: self.depth + 1, ..self.clone() };
        let Restrictions { visits, edges, entered, crossings } = &mut child.restrictions;
        let mut fix = |node: usize| *visits[node].get_or_insert(up) == up;
        let possible = match disjunction {
            Disjunction::Visit(node) => fix(*node),
            Disjunction::Use(edge) => {
                edges.push((*edge, up));
                !up || (fix(edge.ends().0) && fix(edge.ends().1))
            }
            Disjunction::Enter(set) if up => {
                entered.push(set.clone());
                crossings.push(Arc::new(Cut::branch(set.clone(), Crossings::AtLeastTwo)));
                true
            }
            Disjunction::Enter(set) => set.ones().all(fix),
            Disjunction::Reenter(set) => {
                let times = if up { Crossings::AtLeastFour } else { Crossings::AtMostTwo };
                crossings.push(Arc::new(Cut::branch(set.clone(), times)));
                true
            }
        };
        possible.then_some(child)
    }
}

impl TreeNode for Subproblem {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn is_postponed(&self) -> bool {
        self.objectives.is_some()
    }

    /// This is an estimate: two siblings share a warm start, and more nodes share a long list of
    /// candidates.
    fn bytes(&self) -> usize {
        let nodes = self.restrictions.visits.len();
        20 * nodes
            + 2 * self.candidates.len().min(30 * nodes)
            + 10 * self.start.edges.len()
            + (8 + nodes / 16) * self.start.cuts.len()
    }
}
