//! Diving: branching on the edge of greatest x. In a depth-first search it leads to a tour soon.

use rand::Rng;

use super::rule::{BranchingRule, SolvedSubproblem};
use crate::common::ranking::least;
use crate::components::branch_and_cut::model::point::is_fractional;
use crate::components::branch_and_cut::model::restrictions::Disjunction;

/// Up to this much is added to each edge's x at random, so that no two dives are alike.
const NOISE: f64 = 0.05;

/// The rule for a search that only looks for tours.
pub struct Diving;

impl BranchingRule for Diving {
    fn choose(&mut self, node: &mut SolvedSubproblem) -> Option<Disjunction> {
        let fractional = node.free_edges().filter(|&(_, x)| is_fractional(x));
        let rng = &mut node.cut_generator.rng;
        let (edge, _) = least(fractional, |(_, x)| -x - NOISE * rng.random::<f64>())?;
        Some(Disjunction::Use(edge))
    }

    fn wants_cuts_below_root(&self) -> bool {
        false
    }
}
