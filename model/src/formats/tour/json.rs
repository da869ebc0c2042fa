//! A tour in the JSON of `solve --json`.

use serde::Deserialize;

use super::{Listing, MAX_STOPS, TOO_LONG};
use crate::formats::fault::{Fault, Parsed, require};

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
pub(super) fn parse(content: &str, first_line: usize) -> Parsed<Listing> {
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
