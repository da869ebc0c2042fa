//! The Family Traveling Salesman Problem: instances, tours, file formats and the benchmark.
//!
//! Node 0 is the depot and every other node belongs to one [`Family`]. A [`Tour`] starts and ends at
//! the depot and visits exactly the demanded number of members of each family.

mod costs;
mod instance;
mod outcome;
mod settings;
mod statistics;
mod tour;

pub use costs::{Costs, Metric, Point};
pub use instance::{Family, Instance, InstanceError};
pub use outcome::{BoundKind, Improvement, Outcome, Status, gap_percent};
pub use settings::{Ablation, Method, Preset, Settings};
pub use statistics::{
    Front, HeuristicStatistics, ParameterChoice, PhaseSeconds, Statistics, TreeStatistics,
};
pub use tour::{Tour, TourError};
