//! Results, laid out for people: statistics, tables, plots, pictures of tours and the dashboard's
//! pages. It asks no server anything. It is a part of the `ftsp` binary, with no stable interface.

pub mod pages;
mod paper;
mod progress;
mod run;
mod table;
mod view;

pub use paper::{Report, Source};
pub use progress::Progress;
pub use run::Run;
pub use table::{Column, ColumnKind, Table};
pub use view::{ViewError, brief, draw_tour, file_stems, measure, printable, stop_names};
