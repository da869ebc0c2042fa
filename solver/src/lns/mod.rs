//! Large neighbourhood search: family-aware ruin and recreate, under simulated annealing.

mod annealing;
mod draft;
mod recreate;
mod ruin;

pub use annealing::{Annealer, Schedule};
