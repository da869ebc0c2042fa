//! The parts of branch-and-cut that can be exchanged.

use super::branching::{BranchingRule, StrongBranching};
use crate::common::parameters::Parameters;
use crate::components::branch_and_cut::lp::{LpSolver, Simplex};
use crate::components::branch_and_cut::separation::Separation;

/// The plug-ins of one thread.
pub struct Plugins {
    pub lp_solver: Box<dyn LpSolver>,
    pub separation: Separation,
    pub branching_rule: Box<dyn BranchingRule>,
}

impl Plugins {
    /// The plug-ins of a search for a proof.
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            lp_solver: Box::new(Simplex::default()),
            separation: Separation::new(parameters),
            branching_rule: Box::new(StrongBranching::default()),
        }
    }
}
