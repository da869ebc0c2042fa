//! Campaigns, their database, and the coordinator that moves their jobs through NATS. It never runs
//! a solver. It is a part of the `ftsp` binary, with no stable interface of its own.

mod campaign;
mod dashboard;
mod database;
mod error;
mod report;
mod session;
mod view;

pub use campaign::Campaign;
pub use dashboard::serve_dashboard;
pub use database::{
    CampaignId, Column, ColumnKind, Control, Database, Details, Imported, Inspection, Progress,
    Record, Schema, Submitted, Table,
};
pub use error::Error;
pub use report::Report;
pub use session::coordinate;
pub use view::{ViewError, brief, draw_tour, file_stems, measure, stop_names};
