//! Campaigns, their database, and the coordinator that moves their jobs through NATS. It never runs
//! a solver. It is a part of the `ftsp` binary, with no stable interface of its own.

mod campaign;
mod database;
mod error;
mod session;

pub use campaign::Campaign;
pub use database::{
    CampaignId, Column, ColumnKind, Control, Database, Details, Progress, Submitted, Table,
};
pub use error::Error;
pub use session::coordinate;
