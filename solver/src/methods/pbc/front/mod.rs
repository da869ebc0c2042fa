//! The search front, which turns what the tree learns into tours.

mod budget;
mod co_visits;
pub mod exact_tsp;
mod searcher;
mod shared;

pub use searcher::{Searcher, open};
pub use shared::SharedFront;
