//! Choosing the disjunction on which a subproblem is split.

mod candidates;
mod history;
mod shortlist;
mod strong;
mod with_cuts;

pub use strong::Brancher;
