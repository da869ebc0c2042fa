//! The search front, which turns what the tree learns into tours.

mod budget;
mod co_visits;
pub mod exact_tsp;
mod leads;
mod searcher;

pub use leads::Leads;
pub use searcher::{Searcher, open};
