//! The tree of subproblems, and a thread's work on them.

mod branching;
mod cut_generator;
mod cut_pool;
mod node_solver;
mod plugins;
mod pseudo_costs;
mod reduced_cost_fixing;
mod separation_requests;

mod checkpoint;

mod state;
mod subproblem;
mod tailing_off;

mod certificate;

pub use branching::Diving;
pub use checkpoint::{KIND, begin, save_if_due};
pub use node_solver::{NodeSolver, Observer, timed};
pub use plugins::Plugins;
pub use state::Tree;
#[cfg(test)]
pub use subproblem::Subproblem;
