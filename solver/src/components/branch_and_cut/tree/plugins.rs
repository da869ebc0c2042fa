//! The parts of branch-and-cut that can be exchanged.

use super::branching::{BranchingRule, StrongBranching};
use crate::components::branch_and_cut::lp::{LpSolver, Simplex};
use crate::components::branch_and_cut::separation::Separation;

/// The plug-ins of one thread.
pub struct Plugins {
    pub lp_solver: Box<dyn LpSolver>,
    pub separation: Separation,
    pub branching_rule: Box<dyn BranchingRule>,
}

impl Default for Plugins {
    fn default() -> Self {
        Self {
            lp_solver: Box::new(Simplex::default()),
            separation: Separation::tuned(),
            branching_rule: Box::new(StrongBranching::default()),
        }
    }
}
