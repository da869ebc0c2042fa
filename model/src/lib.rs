//! The Family Traveling Salesman Problem: instances, tours, file formats and the benchmark.
//!
//! Node 0 is the depot and every other node belongs to one [`Family`]. A [`Tour`] starts and ends at
//! the depot and visits exactly the demanded number of members of each family.

pub mod catalogue;
mod costs;
mod family;
mod formats;
pub mod generate;
mod hash;
mod instance;
mod limits;
mod metric;
mod named;
mod outcome;
mod read_error;
mod settings;
mod statistics;
mod text;
mod tour;

pub use costs::{Costs, Point};
pub use family::Family;
pub use formats::{
    ReadOptions, TourFileError, WriteError, read_instance, read_instance_with, read_tour,
    write_matrix, write_tour, write_tsplib,
};
pub use hash::{ContentHash, InvalidHash};
pub use instance::{Instance, InstanceError};
pub use metric::{Metric, UnknownMetric};
pub use named::NamedInstance;
pub use outcome::{BoundKind, Improvement, Outcome, Status, gap_percent};
pub use read_error::ReadError;
pub use settings::{Ablation, Method, Preset, Settings, SettingsError};
pub use statistics::{
    Front, HeuristicStatistics, ParameterChoice, PhaseSeconds, Statistics, TreeStatistics,
};
pub use text::{Text, read_text};
pub use tour::{Tour, TourError};
