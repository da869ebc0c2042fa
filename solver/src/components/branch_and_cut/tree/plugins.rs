//! The parts of branch-and-cut that can be exchanged.

use crate::components::branch_and_cut::lp::{LpSolver, Simplex};

/// The plug-ins of one thread.
pub struct Plugins {
    pub lp_solver: Box<dyn LpSolver>,
}

impl Default for Plugins {
    fn default() -> Self {
        Self { lp_solver: Box::new(Simplex::default()) }
    }
}
