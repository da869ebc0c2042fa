//! A tour in the JSON of `solve --json`.

use serde::Deserialize;

use super::{Listing, MAX_STOPS, TOO_LONG};
use crate::fault::{Fault, Parsed, require};
use crate::names::name_key;
use crate::read_error::excerpt;
use ftsp_model::NamedInstance;

/// The characters of the parser's message that are shown. It may quote a value of any length.
const MAX_CAUSE_CHARS: usize = 100;

#[derive(Deserialize)]
struct Solution {
    #[serde(alias = "Tour", alias = "TOUR")]
    tour: Vec<JsonNode>,
    tour_names: Option<Vec<String>>,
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

/// Whether a line starts an object, and not a location's name such as `{A}`.
pub(super) fn opens_object(line: &str) -> bool {
    let inside = line.strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}']) || rest.contains(':'))
}

/// Reads the object that starts on `first_line`.
pub(super) fn parse(content: &str, first_line: usize, named: &NamedInstance) -> Parsed<Listing> {
    // Each node takes a comma. The margin is for the object's other lists.
    require!(content.matches(',').count() <= 10 * MAX_STOPS, first_line, "{TOO_LONG}");
    let title: usize = content.split_inclusive('\n').take(first_line - 1).map(str::len).sum();
    let Solution { tour, tour_names } =
        serde_json::from_str(&content[title..]).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let cause: String = cause.chars().take(MAX_CAUSE_CHARS).collect();
            let cause = format!("expected JSON whose `tour` lists node numbers: {cause}");
            Fault::at(first_line + error.line().saturating_sub(1), cause)
        })?;
    check_names(&tour, &tour_names.unwrap_or_default(), named)?;
    Ok(Listing {
        stops: tour.into_iter().map(|JsonNode(node)| (node, None)).collect(),
        first_number: 0,
    })
}

/// Sorting a table gives its locations other numbers, and an old tour would visit other places.
fn check_names(tour: &[JsonNode], names: &[String], named: &NamedInstance) -> Parsed<()> {
    let labels = named.labels.as_deref().unwrap_or_default();
    for (&JsonNode(node), name) in tour.iter().zip(names) {
        if let Some(label) = labels.get(node).filter(|label| name_key(label) != name_key(name)) {
            let [name, label] = [name, label].map(|text| excerpt(text));
            return Err(Fault::whole(format!(
                "node {node} is `{name}` in this tour but `{label}` in the instance: if the table \
                 has changed, list the tour's names, one on each line"
            )));
        }
    }
    Ok(())
}
