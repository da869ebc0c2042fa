//! The six neighbourhoods of the thesis (section 3.6.2), searched through neighbour lists, and two
//! deeper ones for annealing.

mod lin_kernighan;
mod members;
mod moves;
mod node_exchange;
mod node_insertion;
mod or_opt;
mod rvnd;
mod swap_nodes;
#[cfg(test)]
mod tests;
mod three_opt;
mod two_opt;

pub use lin_kernighan::LinKernighan;
pub use members::Members;
pub use moves::Move;
pub use rvnd::{rvnd, untangle};
pub use three_opt::ThreeOpt;
pub use two_opt::TwoOpt;
