//! Instance and tour files. A file's format is known by its content, never by its extension.

mod fault;
mod grid;
mod matrix;
mod numbers;
mod scan;
mod tour;
mod tsplib;
mod write;

use std::path::Path;

pub use tour::{TourFileError, read_tour};
pub use write::{WriteError, write_matrix, write_tour, write_tsplib};

use crate::{NamedInstance, ReadError, text};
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
    let text = text::read(path)?;
    let mut named = parse(&text.content, options).map_err(|fault| fault.in_file(path))?;
    named.name = instance_name(path);
    Ok(named)
}

fn parse(content: &str, options: &ReadOptions) -> Parsed<NamedInstance> {
    let file = Block::new(content);
    if tsplib::recognises(file) {
        tsplib::parse(file, options)
    } else if matrix::recognises(file) {
        matrix::parse(file)
    } else if file.lines().next().is_none() {
        Err(Fault::whole("the file is empty"))
    } else {
        let cause = "this is not an instance: expected TSPLIB's keywords, or a matrix under a line \
                     of `customers families visits`";
        Err(Fault::at(1, cause))
    }
}

/// The file's name without `.gz` and without its extension.
fn instance_name(path: &Path) -> String {
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let plain = if gzipped { path.with_extension("") } else { path.to_owned() };
    plain.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
