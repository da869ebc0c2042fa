//! The tree of subproblems, and a thread's work on them.

mod branching;
mod cut_pool;
mod deduction;
mod explorer;
mod pseudo_costs;
mod queue;
mod saving;
mod state;
mod subproblem;
mod tailing_off;

pub use explorer::{Explorer, Observer, timed};
pub use saving::{Saver, restore};
pub use state::Tree;
#[cfg(test)]
pub use subproblem::Subproblem;
