//! The middle layer: the algorithms from which the methods are put together.

pub mod aisles;
pub mod annealing;
pub mod construction;
pub mod decimation;
pub mod engine;
pub mod evolution;
pub mod local_search;
pub mod recombination;
pub mod subsets;
