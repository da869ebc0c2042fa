//! The interface of a branching rule.

use crate::components::branch_and_cut::lp::Relaxation;
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::model::restrictions::Disjunction;
use crate::components::branch_and_cut::tree::cut_generator::CutGenerator;
use crate::components::branch_and_cut::tree::state::Tree;
use crate::components::branch_and_cut::tree::subproblem::Subproblem;

/// A way to choose how subproblems are split. Each thread has its own.
pub trait BranchingRule {
    /// Chooses a disjunction on which the node's point is fractional, if there is one. The rule may
    /// leave the relaxation in any state, since it is loaded again for the next subproblem.
    fn choose(&mut self, node: &mut SolvedSubproblem) -> Option<Disjunction>;

    /// Hears of every point of the thread's LP.
    fn observe(&mut self, _point: &Point) {}

    /// Whether fractional points below the root get cuts before they are split.
    fn wants_cuts_below_root(&self) -> bool {
        true
    }
}

/// A subproblem that is about to be split, with its LP at the optimum.
pub struct SolvedSubproblem<'n, 'a> {
    pub tree: &'a Tree<'a>,
    pub subproblem: &'n Subproblem,
    pub point: &'n Point,
    pub relaxation: &'n mut Relaxation<'a>,
    pub cut_generator: &'n mut CutGenerator<'a>,
}

impl<'n> SolvedSubproblem<'n, '_> {
    /// The point's edges that no branch has fixed, with their x.
    pub fn free_edges(&self) -> impl Iterator<Item = (Edge, f64)> + use<'n> {
        let restrictions = &self.subproblem.restrictions;
        self.point.edges.iter().copied().filter(|&(edge, _)| restrictions.use_of(edge).is_none())
    }
}
