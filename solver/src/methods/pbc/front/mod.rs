//! The search front, which turns what the tree learns into tours.

mod budget;
mod co_visits;
pub mod exact_tsp;
mod guided_annealing;
mod scout;
mod searcher;
mod set_source;
mod shared;

pub use guided_annealing::open;
pub use scout::{most_scouts, scout};
pub use searcher::Searcher;
pub use shared::SharedFront;
