//! The tree of subproblems, and a thread's work on them.

mod branching;
mod certificate;
mod certified_sets;
mod checkpoint;
mod comb_recipe;
mod cut_generator;
mod cut_pool;
mod lessons;
mod node_solver;
mod plugins;
mod postponement;
mod pseudo_costs;
mod reduced_cost_fixing;
mod saved;
mod separation_requests;
mod split;
mod state;
mod subproblem;
mod tailing_off;

pub use branching::Diving;
pub use checkpoint::{KIND, begin, save_if_due};
pub use node_solver::{NodeSolver, Observer, timed};
pub use plugins::Plugins;
pub use split::{hand_over, split_if_wanted};
pub use state::Tree;
#[cfg(test)]
pub use subproblem::Subproblem;
