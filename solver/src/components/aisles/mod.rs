//! Proofs for warehouses, by branch-and-bound on a sweep through the aisles.
//!
//! The cheapest closed walk through some given places is found aisle by aisle (Ratliff and
//! Rosenthal, 1983). With the families' demands moved into the objective, the same sweep gives a
//! lower bound, that of Heßler and Irnich's (2024) network-flow model, in microseconds and with no
//! LP. A route that does not return is a walk with an odd number of edges at each of its two ends.

mod branching;
mod certificate;
mod floor_plan;
mod grid;
mod node;
mod search;
mod states;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod volume;
mod walk;

pub use grid::Grid;
pub use search::{Search, SweepSolver};
