//! The Family Traveling Salesman Problem: instances, tours, file formats and the benchmark.
//!
//! Node 0 is the depot and every other node belongs to one [`Family`]. A [`Tour`] starts and ends at
//! the depot and visits exactly the demanded number of members of each family.
//!
//! An instance may also have another [`Shape`], places in several families, and legs that do not
//! exist. A [`Reduction`] makes one problem of them all.

mod aisles;
pub mod catalogue;
mod costs;
mod family;
mod formats;
pub mod generate;
mod hash;
mod inert;
mod instance;
mod itinerary;
mod limits;
mod metric;
mod named;
mod outcome;
mod picks;
mod read_error;
mod reduction;
mod settings;
mod shape;
mod statistics;
mod stored;
mod text;
mod tour;
mod twins;

pub use costs::{Costs, Point};
pub use family::Family;
pub use formats::{
    ReadOptions, TourFileError, WriteError, read_instance, read_instance_with, read_tour,
    write_json, write_matrix, write_tour, write_tsplib,
};
pub use hash::{ContentHash, InvalidHash};
pub use inert::inert_cell;
pub use instance::{Instance, InstanceError};
pub use itinerary::{RouteFormat, write_route};
pub use metric::{Metric, UnknownMetric};
pub use named::{NamedInstance, UserColumns, UserRow};
pub use outcome::{BoundKind, Improvement, Outcome, Status, gap_percent};
pub use read_error::ReadError;
pub use reduction::Reduction;
pub use settings::{Ablation, Method, Preset, Settings, SettingsError};
pub use shape::{End, Shape};
pub use statistics::{
    Front, HeuristicStatistics, ParameterChoice, PhaseSeconds, Statistics, TreeStatistics,
};
pub use text::{Text, read_text};
pub use tour::{Tour, TourError};
