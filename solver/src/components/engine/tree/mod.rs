//! The tree of subproblems, and a thread's work on them.

mod board;
mod branching;
mod cut_pool;
mod cutter;
mod deduction;
mod explorer;
mod pseudo_costs;
mod questions;
mod rehearsal;
#[cfg(test)]
pub mod sabotage;
mod saving;
mod shortlist;
mod state;
mod subproblem;
mod tailing_off;
mod trail;
mod witness;

pub use explorer::{Explorer, Observer, timed};
pub use saving::{KIND, begin, save_if_due};
pub use state::Tree;
#[cfg(test)]
pub use subproblem::Subproblem;
