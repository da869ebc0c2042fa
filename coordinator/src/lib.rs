//! Campaigns, their database, and the coordinator that moves their jobs through NATS. It never runs
//! a solver. It is a part of the `ftsp` binary, with no stable interface of its own.

mod archive;
mod campaign;
mod dashboard;
mod database;
mod error;
mod session;
mod tuner;

pub use archive::Archive;
pub use campaign::{Campaign, Tuning};
pub use dashboard::serve_dashboard;
pub use database::{
    CampaignId, Control, Database, Destination, Details, Imported, Inspection, Merged, Record,
    Schema, Submitted,
};
pub use error::Error;
#[doc(no_inline)]
pub use ftsp_report::{
    Column, ColumnKind, Progress, Report, Table, ViewError, brief, draw_tour, file_stems, measure,
    stop_names,
};
pub use session::coordinate;
pub use tuner::{Generation, Tuner};
