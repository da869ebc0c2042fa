//! The parts of branch-and-cut that can be exchanged.

use ftsp_model::{Lp, Parameters};

use super::branching::{BranchingRule, StrongBranching};
use crate::components::branch_and_cut::lp::{LpSolver, lp_solver};
use crate::components::branch_and_cut::separation::Separation;

/// The plug-ins of one thread.
pub struct Plugins {
    pub lp_solver: Box<dyn LpSolver>,
    pub separation: Separation,
    pub branching_rule: Box<dyn BranchingRule>,
}

impl Plugins {
    /// The plug-ins of a search for a proof.
    pub fn new(lp: Lp, parameters: &Parameters) -> Self {
        Self {
            lp_solver: lp_solver(lp),
            separation: Separation::new(parameters),
            branching_rule: Box::new(StrongBranching::default()),
        }
    }
}
