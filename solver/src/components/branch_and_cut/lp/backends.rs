//! The LP solvers that this build has.

use ftsp_model::Lp;

use super::simplex::Simplex;
use super::solver::LpSolver;

/// Whether this build can run with that LP solver.
pub fn has_lp(lp: Lp) -> bool {
    lp == Lp::Own || (lp == Lp::Highs && cfg!(feature = "highs"))
}

/// A new LP solver, of a kind that this build [has](has_lp).
pub fn lp_solver(lp: Lp) -> Box<dyn LpSolver> {
    match lp {
        Lp::Own => Box::new(Simplex::default()),
        #[cfg(feature = "highs")]
        Lp::Highs => Box::new(super::highs::Highs::new()),
        _ => unreachable!("`solve` refuses an LP solver that the build lacks"),
    }
}
