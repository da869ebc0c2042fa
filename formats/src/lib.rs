//! Instance and tour files. A file's format is known by its content, never by its extension.

mod counts;
mod doubts;
mod fault;
mod grid;
mod heading;
mod inert;
mod itinerary;
mod limits;
mod locations;
mod matrices;
mod matrix;
mod names;
mod numbers;
mod read_error;
mod recognise;
mod scan;
mod settings;
mod source;
mod table;
mod text;
mod tour;
mod tsplib;
mod workbook;
mod write;

use std::path::Path;

pub use inert::inert_cell;
pub use itinerary::{RouteFormat, write_route};
pub use read_error::ReadError;
pub use text::{GZIP_MAGIC, Text, ZIP_MAGIC, read_text};
pub use tour::{TourFileError, read_tour};
pub use write::{WriteError, write_json, write_matrix, write_tour, write_tsplib};

use ftsp_model::NamedInstance;
use source::Source;

/// Choices in reading an instance. Start from the default and assign to its fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// In a TSPLIB file with families, use the header's `EDGE_WEIGHT_TYPE`. By default `EUC_2D`,
    /// `GEO` and `ATT` are replaced by unrounded Euclidean distances, as in the literature.
    pub header_metric: bool,
}

/// Reads an instance in any format, and names it after its file.
///
/// Show the user its [`notes`](NamedInstance::notes). To learn whether it is one of the
/// benchmark's, pass it to `ftsp_suite::catalogue::identify`.
pub fn read_instance(path: impl AsRef<Path>) -> Result<NamedInstance, ReadError> {
    read_instance_with(path, &ReadOptions::default())
}

/// [`read_instance`], with options.
pub fn read_instance_with(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<NamedInstance, ReadError> {
    let path = path.as_ref();
    let (mut source, page) = Source::open(path, recognise::has_places)?;
    let mut notes = Vec::new();
    let mut named = recognise::parse(&page.content, &mut source, options, &mut notes)
        .map_err(|fault| page.blame(fault))?;
    named.name = instance_name(path);
    named.notes.extend(source.note().into_iter().chain(notes));
    named.files.0 = source.files;
    // Only names can come out wrong in another code page.
    named.notes.extend(page.encoding_note.filter(|_| named.labels.is_some()));
    Ok(named)
}

/// The file's name without `.gz` and without its extension.
fn instance_name(path: &Path) -> String {
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let plain = if gzipped { path.with_extension("") } else { path.to_owned() };
    plain.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
