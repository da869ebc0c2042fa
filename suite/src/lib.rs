//! The benchmark of the Family TSP: its catalogue, and the generators of its instances.

pub mod catalogue;
pub mod generate;
