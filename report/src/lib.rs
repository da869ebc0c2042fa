//! Results, laid out for people: statistics, tables, plots, pictures of tours, the dashboard's pages
//! and the saving of files. It asks no server anything. It is a part of the `ftsp` binary and of the
//! Python package, with no stable interface.

pub mod pages;
mod paper;
mod progress;
mod run;
pub mod save;
mod table;
mod view;

pub use paper::{Configured, Report, Score, Source, Tuned};
pub use progress::Progress;
pub use run::Run;
pub use table::{Column, ColumnKind, Table};
pub use view::{
    ViewError, brief, counted, draw_tour, escape, escape_as_json, file_stems, measure, printable,
    stop_names,
};
