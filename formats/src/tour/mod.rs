//! Tour files: the JSON of `solve --json`, TSPLIB's `.tour`, Concorde's `.sol`, a route as a
//! table, GeoJSON or GPX, and lists of names or numbers.

mod json;
mod listing;
mod names;
mod numbers;
mod route;
mod section;

use std::ops::ControlFlow;
use std::path::Path;

use crate::ReadError;
use crate::containers::{self, Body, Content, Page};
use crate::fault::{Fault, Parsed, require};
use crate::limits::MAX_NODES;
use crate::published::scan::Block;
use crate::published::{self, tsplib};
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
    let blame = |fault: Fault| fault.in_file(path, |_| ());
    let listing = Content::load(path, None).and_then(|content| match content {
        Content::Text(text) => of_text(text, named),
        Content::Sheets(pages) => {
            of_page(pages.iter().find(|it| !it.is_hidden).unwrap_or(&pages[0]), named)
        }
    });
    let listing = listing.map_err(blame)?;
    let nodes = listing.stops.iter().map(|&(node, _)| node).collect();
    Tour::new(&named.instance, nodes)
        .map_err(|error| TourFileError::Invalid(blame(listing.explain(&error, named))))
}

fn of_text(text: String, named: &NamedInstance) -> Parsed<Listing> {
    require!(!text.trim().is_empty(), 1, "the file is empty");
    let start = published::start(&text);
    let object = start.lines().find(|line| json::opens_object(line.text)).map(|line| line.number);
    if tsplib::recognises(start) {
        section::parse(Block::new(&text), &named.instance)
    } else if text.trim_start().starts_with("<?xml")
        || (object.is_some() && text.contains("\"FeatureCollection\""))
    {
        of_page(&containers::pages_of(text)?[0], named)
    } else if let Some(line) = object {
        json::parse(&text, line, named)
    } else {
        let route = route::parse(&containers::delimited(text.clone()), named)?;
        route.map_or_else(|| of_list(&text, named), Ok)
    }
}

fn of_page(page: &Page, named: &NamedInstance) -> Parsed<Listing> {
    let Body::Sheet(sheet) = &page.body else { return Err(Fault::whole(NOT_A_TOUR)) };
    if let Some(route) = route::parse(sheet, named)? {
        return Ok(route);
    }
    let (mut lines, mut last) = (String::new(), 1);
    sheet.scan(|row| {
        require!(row.line <= 10 * MAX_STOPS, row.line, "{TOO_LONG}");
        lines.extend(["\n".repeat(row.line.saturating_sub(last)), row.joined(' ')]);
        last = row.line;
        Ok(ControlFlow::Continue(()))
    })?;
    of_list(&lines, named)
}

fn of_list(text: &str, named: &NamedInstance) -> Parsed<Listing> {
    let by_name = match &named.labels {
        Some(labels) => names::parse(text, labels, &named.instance),
        None => Err(Fault::at(1, NOT_A_TOUR)),
    };
    // Names may be numbers, so a list of numbers is one of nodes only if it is none of names.
    by_name.or_else(|fault| numbers::parse(Block::new(text), named)?.ok_or(fault))
}
