//! The middle layer: the algorithms from which the methods are put together.

pub mod aisles;
pub mod annealing;
pub mod branch_and_cut;
pub mod construction;
pub mod decimation;
pub mod evolution;
pub mod held_karp;
pub mod heuristics;
pub mod labelling;
pub mod local_search;
pub mod recombination;
