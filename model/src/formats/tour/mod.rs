//! Tour files: the JSON of `solve --json`, TSPLIB's `.tour`, and a list of the user's own names.

mod json;
mod listing;
mod names;
mod section;

use std::path::Path;

use super::fault::{Fault, Parsed, require};
use super::scan::Block;
use super::tsplib;
use crate::limits::{MAX_FILE_BYTES, MAX_NODES};
use crate::{NamedInstance, ReadError, Tour, read_text};
use listing::Listing;

/// The most nodes that a file may list: all of the largest instance, and the first again.
const MAX_STOPS: usize = MAX_NODES + 1;
const TOO_LONG: &str = "the tour lists more nodes than any instance may have";
const NOT_A_TOUR: &str = "this is not a tour: expected a JSON object or a TOUR_SECTION";

/// Why a file gives no tour.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TourFileError {
    /// The file is missing or malformed.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// The file lists nodes, but they are not a tour of this instance.
    #[error(transparent)]
    Invalid(ReadError),
}

/// Reads a tour and checks it. Its cost is recomputed, whatever the file claims.
pub fn read_tour(path: impl AsRef<Path>, named: &NamedInstance) -> Result<Tour, TourFileError> {
    let path = path.as_ref();
    let content = read_text(path, MAX_FILE_BYTES)?.content;
    let listing = parse(&content, named).map_err(|fault| fault.in_file(path))?;
    let nodes = listing.stops.iter().map(|&(node, _)| node).collect();
    Tour::new(&named.instance, nodes)
        .map_err(|error| TourFileError::Invalid(listing.explain(&error, named).in_file(path)))
}

fn parse(content: &str, named: &NamedInstance) -> Parsed<Listing> {
    require!(!content.trim().is_empty(), 1, "the file is empty");
    let file = Block::new(content);
    if tsplib::recognises(file) {
        return section::parse(file);
    }
    if let Some(start) = file.lines().find(|line| json::opens_object(line.text)) {
        return json::parse(content, start.number, named);
    }
    match &named.labels {
        Some(labels) => names::parse(content, labels),
        None => Err(Fault::at(1, NOT_A_TOUR)),
    }
}
