//! Tour files: the JSON of `solve --json`, TSPLIB's `.tour`, Concorde's `.sol`, a route's table,
//! and lists of names or numbers.

mod json;
mod listing;
mod names;
mod numbers;
mod route;
mod section;

use std::path::Path;

use super::fault::{Fault, Parsed, require};
use super::scan::Block;
use super::source::Source;
use super::tsplib;
use crate::ReadError;
use crate::limits::MAX_NODES;
use ftsp_model::{NamedInstance, Tour};
use listing::Listing;

/// The most nodes that a file may list: all of the largest instance, and the first again.
const MAX_STOPS: usize = MAX_NODES + 1;
const TOO_LONG: &str = "the tour lists more nodes than any instance may have";
const NOT_A_TOUR: &str =
    "this is not a tour: expected a JSON object, a TOUR_SECTION or a list of nodes";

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
    let (_, page) = Source::open(path, |_| true)?;
    let listing = parse(&page.content, named).map_err(|fault| page.blame(fault))?;
    let nodes = listing.stops.iter().map(|&(node, _)| node).collect();
    Tour::new(&named.instance, nodes)
        .map_err(|error| TourFileError::Invalid(page.blame(listing.explain(&error, named))))
}

fn parse(content: &str, named: &NamedInstance) -> Parsed<Listing> {
    require!(!content.trim().is_empty(), 1, "the file is empty");
    let file = Block::new(content);
    if tsplib::recognises(file) {
        return section::parse(file, &named.instance);
    }
    if let Some(start) = file.lines().find(|line| json::opens_object(line.text)) {
        return json::parse(content, start.number, named);
    }
    let instance = &named.instance;
    if let Some(route) = route::parse(content, named)? {
        return Ok(route);
    }
    let by_name = match &named.labels {
        Some(labels) => names::parse(content, labels, instance),
        None => Err(Fault::at(1, NOT_A_TOUR)),
    };
    // Names may be numbers, so a list of numbers is one of nodes only if it is none of names.
    by_name.or_else(|fault| numbers::parse(file, named)?.ok_or(fault))
}
