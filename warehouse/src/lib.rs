//! Plans a warehouse's day: a shortest route for each order, on the stock that the earlier ones left.
//!
//! [`ftsp_formats::day`] reads the files. [`plan`] gives the routes, and [`Plan`] lays them out as an
//! [`Answer`] and as the files of a [`Folder`].

mod baselines;
mod distances;
mod error;
mod ledger;
mod output;
mod plan;
mod route;
mod schedule;
mod search;

pub use error::PlanError;
pub use output::{Answer, Folder};
pub use plan::Plan;
pub use schedule::plan;
pub use search::{Observer, PlanSettings};
