//! Choosing the disjunction on which a subproblem is split.

mod candidates;
mod diving;
mod history;
mod rule;
mod shortlist;
mod strong;
mod trials;
mod whole_point;
mod with_cuts;

pub use diving::Diving;
pub use rule::{BranchingRule, SolvedSubproblem};
pub use strong::StrongBranching;
pub use whole_point::split_or_prune;
