//! Family-aware ruin and recreate under simulated annealing: the engine of `lns`, of P-B&C's tuned
//! search front and of tuned BRKGA-QL.

mod annealer;
mod basket;
mod recreate;
mod restock;
mod restocker;
mod ruin;
mod working_route;

pub use annealer::{Annealer, Schedule, episode_moves};
pub use working_route::WorkingRoute;

/// The lag of an annealing as a [`Task`](crate::common::pipeline::Task). A hot one is the slowest.
pub const LAG: usize = 2;
