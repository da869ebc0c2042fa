//! The one way to save a file: whole or not at all, never over an input, and in the format that its
//! ending names.
//!
//! A command lists its inputs in [`Outputs`], and claims a [`Destination`] for each result before it
//! starts any long work. Only a destination can be written to.

mod batch;
mod certificate;
mod destination;
mod ending;
mod error;
mod folder;
mod outputs;
mod place;
mod tour;

pub use batch::Batch;
pub use certificate::CertificateFile;
pub use destination::Destination;
pub use ending::choose_ending;
pub use error::SaveError;
pub use folder::{check_report, replace_report};
pub use outputs::Outputs;
pub use tour::TourFile;
