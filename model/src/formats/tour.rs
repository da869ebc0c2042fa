//! Tour files: the JSON of `solve --json`, TSPLIB's `.tour`, and a list of the user's own names.

use std::collections::HashMap;
use std::path::Path;

use serde::Deserialize;

use super::fault::{Fault, Parsed, require};
use super::locations::name_key;
use super::scan::{Block, Field, is_padding};
use super::tsplib::{self, Document};
use crate::limits::MAX_NODES;
use crate::{NamedInstance, ReadError, Tour, TourError, text};

/// The most nodes that a file may list: all of the largest instance, and the first again.
const MAX_STOPS: usize = MAX_NODES + 1;
const TOO_LONG: &str = "the tour lists more nodes than any instance may have";
const NOT_A_TOUR: &str = "this is not a tour: expected a JSON object or a TOUR_SECTION";

/// Why a file gives no tour.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TourFileError {
    /// The file is missing or malformed.
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    /// The file lists nodes, but they are not a tour of this instance.
    #[error(transparent)]
    Invalid(ReadError),
}

/// The nodes that a file lists, numbered from 0, each with its line where that is known.
struct Listing {
    stops: Vec<(usize, Option<usize>)>,
    /// The number that the file gives the depot.
    depot_number: usize,
}

/// Reads a tour and checks it. Its cost is recomputed, whatever the file claims.
pub fn read_tour(path: impl AsRef<Path>, named: &NamedInstance) -> Result<Tour, TourFileError> {
    let path = path.as_ref();
    let content = text::read(path)?.content;
    let listing = parse(&content, named).map_err(|fault| fault.in_file(path))?;
    let nodes = listing.stops.iter().map(|&(node, _)| node).collect();
    Tour::new(&named.instance, nodes)
        .map_err(|error| TourFileError::Invalid(listing.explain(&error, named).in_file(path)))
}

fn parse(content: &str, named: &NamedInstance) -> Parsed<Listing> {
    require!(!content.trim().is_empty(), 1, "the file is empty");
    let file = Block::new(content);
    if tsplib::recognises(file) {
        return parse_tsplib(file);
    }
    if let Some(start) = file.lines().find(|line| line.text.starts_with('{')) {
        return parse_json(content, start.number);
    }
    match &named.labels {
        Some(labels) => parse_names(content, labels),
        None => Err(Fault::at(1, NOT_A_TOUR)),
    }
}

#[derive(Deserialize)]
struct Solution {
    #[serde(alias = "Tour", alias = "TOUR")]
    tour: Vec<JsonNode>,
}

/// A node's number, which numerical tools write as `3.0`.
#[derive(Deserialize)]
#[serde(try_from = "f64")]
struct JsonNode(usize);

impl TryFrom<f64> for JsonNode {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let node = number as usize;
        if node as f64 == number { Ok(Self(node)) } else { Err(format!("{number:?} is not one")) }
    }
}

/// Reads the object that starts on `first_line`.
fn parse_json(content: &str, first_line: usize) -> Parsed<Listing> {
    // Each node takes a comma. The margin is for the object's other lists.
    require!(content.matches(',').count() <= 10 * MAX_STOPS, first_line, "{TOO_LONG}");
    let title: usize = content.split_inclusive('\n').take(first_line - 1).map(str::len).sum();
    let Solution { tour } = serde_json::from_str(&content[title..]).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let cause = format!("expected JSON whose `tour` lists node numbers: {cause}");
        Fault::at(first_line + error.line().saturating_sub(1), cause)
    })?;
    Ok(Listing {
        stops: tour.into_iter().map(|JsonNode(node)| (node, None)).collect(),
        depot_number: 0,
    })
}

fn parse_tsplib(file: Block<'_>) -> Parsed<Listing> {
    let section = Document::parse(file)?.section("TOUR_SECTION");
    let section =
        section.ok_or_else(|| Fault::whole("this is not a tour: it has no TOUR_SECTION"))?;
    let mut fields = section.fields();
    let mut stops = Vec::new();
    loop {
        let field = fields.next().ok_or_else(|| {
            Fault::at(section.last_line(), "the tour is cut short: it does not end with -1")
        })?;
        if field.text == "-1" {
            break;
        }
        let number = field.count()?;
        require!(number > 0, field.line, "there is no node 0: a TOUR_SECTION counts from 1");
        require!(stops.len() < MAX_STOPS, field.line, "{TOO_LONG}");
        stops.push((number - 1, Some(field.line)));
    }
    if let Some(extra) = fields.find(|field| field.text != "-1") {
        return Err(Fault::at(extra.line, format!("{extra} follows the -1 that ends the tour")));
    }
    Ok(Listing::of_cycle(stops, 1))
}

/// Reads a name on each line, in any letter case. Lines above the first name are a title.
fn parse_names(content: &str, labels: &[String]) -> Parsed<Listing> {
    let nodes: HashMap<_, usize> = labels.iter().map(|name| name_key(name)).zip(0..).collect();
    let mut stops = Vec::new();
    for (line, text) in (1..).zip(content.lines()) {
        let bare = text.trim_matches(is_padding);
        match [text.trim(), bare].iter().find_map(|name| nodes.get(&name_key(name))) {
            Some(&node) => stops.push((node, Some(line))),
            None => require!(
                stops.is_empty() || bare.is_empty(),
                line,
                "no location is named {}",
                Field { line, text: bare }
            ),
        }
        require!(stops.len() <= MAX_STOPS, line, "{TOO_LONG}");
    }
    require!(!stops.is_empty(), 1, "{NOT_A_TOUR}, or a location's name on each line");
    Ok(Listing::of_cycle(stops, 0))
}

impl Listing {
    /// A cycle may be written from any of its nodes, and may repeat that node at its end.
    fn of_cycle(mut stops: Vec<(usize, Option<usize>)>, depot_number: usize) -> Self {
        if let [(first, _), .., (last, _)] = stops[..]
            && first == last
        {
            stops.pop();
        }
        let depot = stops.iter().position(|&(node, _)| node == 0);
        stops.rotate_left(depot.unwrap_or(0));
        Self { stops, depot_number }
    }

    /// The checker's verdict in the file's numbers and the user's names.
    fn explain(&self, error: &TourError, named: &NamedInstance) -> Fault {
        let number = |node: usize| node + self.depot_number;
        let name = |node| match &named.labels {
            Some(_) => format!("`{}`", named.label(node)),
            None => format!("node {}", number(node)),
        };
        let blame = |culprit: usize, cause: String| {
            let lines =
                self.stops.iter().filter(|stop| stop.0 == culprit).filter_map(|stop| stop.1);
            lines.max().map_or_else(|| Fault::whole(&cause), |line| Fault::at(line, &cause))
        };
        match *error {
            TourError::DepotNotFirst => {
                Fault::whole(format!("the tour does not start at the depot, {}", name(0)))
            }
            TourError::UnknownNode { node, last } => {
                let [unknown, first, last] = [node, 0, last].map(number);
                blame(
                    node,
                    format!("node {unknown} does not exist: the nodes are {first} to {last}"),
                )
            }
            TourError::RepeatedNode(node) => {
                blame(node, format!("{} is visited twice", name(node)))
            }
            TourError::WrongVisits { family, needed, found } => {
                let family = named.family_label(family);
                Fault::whole(format!("family {family} needs {needed} visits but gets {found}"))
            }
        }
    }
}
