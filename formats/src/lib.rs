//! Instance and tour files. A file's format is known by its content, never by its extension.
//!
//! A file is read in two steps. Its container (CSV, a workbook, JSON, GeoJSON, GPX) gives pages of
//! typed cells. Then the cells and the user's [`ReadOptions`] decide what the pages mean. A file
//! that has two readings is refused, and the [`ReadError`] gives the options that choose each.

mod bytes;
mod cell;
mod containers;
pub mod day;
mod decide;
mod fault;
mod heading;
mod inert;
mod itinerary;
mod limits;
mod matrices;
mod mip;
mod names;
mod numbers;
mod options;
mod places;
mod published;
mod read_error;
mod readings;
mod roles;
mod table;
mod text;
mod title;
mod tour;
mod write;

use std::path::Path;

use ftsp_model::NamedInstance;

pub use bytes::{GZIP_MAGIC, ZIP_MAGIC};
pub use containers::Value;
pub use inert::{for_spreadsheets, inert_cell, inert_value};
pub use itinerary::{RouteFormat, write_route};
pub use mip::{ModelFormat, write_model};
pub use options::{OptionError, ReadOptions};
pub use read_error::{ReadError, Reading};
pub use text::read_text;
pub use tour::{TourFileError, read_tour};
pub use write::{WriteError, write_json, write_matrix, write_tour, write_tsplib};

/// Reads an instance in any format, and names it after its file.
///
/// To learn whether it is one of the benchmark's, pass it to `ftsp_suite::catalogue::identify`.
pub fn read_instance(path: impl AsRef<Path>) -> Result<NamedInstance, ReadError> {
    read_instance_with(path, &ReadOptions::default())
}

/// [`read_instance`], with options.
pub fn read_instance_with(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<NamedInstance, ReadError> {
    let path = path.as_ref();
    let named = readings::instance(&containers::open(path, options)?, options)?;
    Ok(NamedInstance { name: instance_name(path), ..named })
}

/// Reads a table that is in memory, row by row with its header first, as its file would be read.
/// `costs` stands for the matrix beside it. An error's line counts the rows from 1.
pub fn read_table(
    name: &str,
    table: Vec<Vec<Value>>,
    costs: Option<Vec<Vec<Value>>>,
    options: &ReadOptions,
) -> Result<NamedInstance, ReadError> {
    let mut options = options.clone();
    if costs.is_some() {
        options.matrix = Some(options::Said::new(containers::COSTS_IN_MEMORY, 0));
    }
    let named = readings::instance(&containers::in_memory(name, table, costs), &options)?;
    Ok(NamedInstance { name: name.to_owned(), files: Default::default(), ..named })
}

/// The file's name without `.gz` and without its extension.
fn instance_name(path: &Path) -> String {
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let plain = if gzipped { path.with_extension("") } else { path.to_owned() };
    plain.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
