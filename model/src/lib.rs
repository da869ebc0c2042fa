//! The Family Traveling Salesman Problem: instances, and tours with their checker. It reads no file.
//!
//! Node 0 is the depot and every other node belongs to one [`Family`]. A [`Tour`] starts and ends at
//! the depot and visits exactly the demanded number of members of each family.
//!
//! An instance may also have another [`Shape`], places in several families, and legs that do not
//! exist. A [`Reduction`] makes one problem of them all.
//!
//! In place of visits, an instance may want an [`Order`] in pieces, from places with stock and prices.
//! Its costs may be those of a warehouse's [`floor`].

mod aisles;
mod costs;
mod family;
pub mod floor;
mod goal;
mod hash;
mod instance;
mod instance_error;
pub mod limits;
mod method;
mod metric;
mod named;
mod order;
mod outcome;
mod parameters;
mod picks;
mod reduction;
mod relaxation;
mod settings;
mod shape;
mod statistics;
mod stored;
mod tour;
mod twins;

pub use costs::{Costs, Point};
pub use family::Family;
pub use goal::Goal;
pub use hash::{ContentHash, InvalidHash};
pub use instance::Instance;
pub use instance_error::InstanceError;
pub use method::{Ablation, Lp, Method, Preset};
pub use metric::{Metric, UnknownMetric};
pub use named::{Files, NamedInstance, UserColumns, UserRow};
pub use order::{Amount, Offer, Order, OrderLine};
pub use outcome::{BoundKind, Improvement, Outcome, Status, TOLERANCE, gap_percent};
pub use parameters::{Parameter, ParameterError, Parameters};
pub use reduction::Reduction;
pub use settings::{Settings, SettingsError};
pub use shape::{End, Shape};
pub use statistics::{
    Front, HeuristicStatistics, ParameterChoice, PhaseSeconds, Statistics, TreeStatistics,
};
pub use tour::{Tour, TourError};
