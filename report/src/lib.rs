//! Results, laid out for people: statistics, tables, plots, pictures of tours, the dashboard's pages
//! and a certificate's file. It asks no server anything. It is a part of the `ftsp` binary and of the
//! Python package, with no stable interface.

mod certificate_file;
pub mod pages;
mod paper;
mod progress;
mod run;
mod table;
mod view;

pub use certificate_file::CertificateFile;
pub use paper::{Report, Source};
pub use progress::Progress;
pub use run::Run;
pub use table::{Column, ColumnKind, Table};
pub use view::{ViewError, brief, draw_tour, file_stems, measure, printable, stop_names};
