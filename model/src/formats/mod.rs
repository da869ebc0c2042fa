//! Instance and tour files. A file's format is known by its content, never by its extension.

mod counts;
mod fault;
mod grid;
mod locations;
mod matrix;
mod numbers;
mod scan;
mod tour;
mod tsplib;
mod write;

use std::path::Path;

pub use tour::{TourFileError, read_tour};
pub use write::{WriteError, write_matrix, write_tour, write_tsplib};

use crate::limits::MAX_FILE_BYTES;
use crate::{NamedInstance, ReadError, read_text};
use fault::{Fault, Parsed};
use scan::Block;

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
/// benchmark's, pass it to [`catalogue::identify`](crate::catalogue::identify).
pub fn read_instance(path: impl AsRef<Path>) -> Result<NamedInstance, ReadError> {
    read_instance_with(path, &ReadOptions::default())
}

/// [`read_instance`], with options.
pub fn read_instance_with(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<NamedInstance, ReadError> {
    let path = path.as_ref();
    let text = read_text(path, MAX_FILE_BYTES)?;
    let mut named = parse(&text.content, path, options).map_err(|fault| fault.in_file(path))?;
    named.name = instance_name(path);
    // Only names can come out wrong in another code page.
    named.notes.extend(text.note.filter(|_| named.labels.is_some()));
    Ok(named)
}

fn parse(content: &str, path: &Path, options: &ReadOptions) -> Parsed<NamedInstance> {
    let file = Block::new(content);
    let first = file.lines().next().ok_or_else(|| Fault::whole("the file is empty"))?;
    if tsplib::recognises(file) {
        return tsplib::parse(file, options);
    }
    if let Some(table) = locations::find(content) {
        return locations::parse(&table, path.parent().unwrap_or(path));
    }
    let cause = "this is not an instance: expected a CSV header such as `name,x,y,family,demand`, \
                 TSPLIB's keywords, or a matrix under the numbers of customers, families and visits";
    matrix::parse(file.below_title().ok_or_else(|| Fault::at(first.number, cause))?)
}

/// The file's name without `.gz` and without its extension.
fn instance_name(path: &Path) -> String {
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let plain = if gzipped { path.with_extension("") } else { path.to_owned() };
    plain.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
