//! The LP relaxation and its solver. Nothing that they return is taken as proof: every bound is
//! recomputed in integers from their duals.

mod backends;
mod columns;
pub mod entering_edges;
#[cfg(feature = "highs")]
mod highs;
mod relaxation;
mod row;
mod scale;
mod simplex;
pub mod solver;
#[cfg(test)]
mod tests;
mod trial;
mod warm_start;

pub use backends::{has_lp, lp_solver};
pub use relaxation::Relaxation;
pub use scale::Scale;
pub use solver::{LpSolver, LpStatus};
pub use trial::TrialSolver;
pub use warm_start::WarmStart;
