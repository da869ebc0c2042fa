//! JSON: rows of numbers, a list of places, GeoJSON, or a routing service's reply.

use std::collections::{BTreeMap, HashSet};

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Map, Value as Json};

use super::replies::{self, Reply, Rows};
use super::{Body, Page, Row, Sheet, Value, geo};
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::limits::{MAX_MARKUP_BYTES, MAX_MATRIX_NODES, MAX_ROWS, check_rows};
use crate::read_error::relayed;
use crate::roles::{RoleMatch, claim};

/// The lists and objects in a file. An object takes some 650 bytes once parsed.
const MAX_NESTS: usize = 1_000_000;
/// The values in a matrix and beside it, and those in a list of places.
const MAX_COSTS: usize = (MAX_MATRIX_NODES + 10).pow(2);
const MAX_PROPERTIES: usize = 4_000_000;
/// The keys of a list of places that become columns, besides the manual's own headings.
const MAX_COLUMNS: usize = 64;

/// An object whose values are parsed when they are asked for.
pub type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether text starts as JSON does, and not as a table whose first name is in brackets.
pub fn recognises(start: &str) -> bool {
    let opens = |outer: char, inner: &[char]| {
        start.strip_prefix(outer).is_some_and(|inside| inside.trim_start().starts_with(inner))
    };
    opens('{', &['"', '}']) || opens('[', &['[', '{', ']'])
}

pub fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Parsed<T> {
    let blame = |error| Fault::whole(format!("the JSON cannot be read: {}", relayed(error)));
    serde_json::from_str(text).map_err(blame)
}

pub fn page(text: &str) -> Parsed<Page> {
    let count =
        |marks: [u8; 2]| text.bytes().filter(|it| *it == marks[0] || *it == marks[1]).count();
    let (size, values) = (MAX_MARKUP_BYTES >> 20, count(*b",,"));
    let has_objects = text.contains('{');
    let is_small = !has_objects || text.len() <= MAX_MARKUP_BYTES;
    require!(is_small, 0, "the JSON is above the limit of {size} MiB");
    let limit = |most| Fault::whole(format!("the JSON has more than the limit of {most}"));
    if values > MAX_COSTS || count(*b"[{") > MAX_NESTS {
        return Err(limit(format!("{MAX_COSTS} values, or of {MAX_NESTS} lists and objects")));
    }
    let may_be_places = || match values <= MAX_PROPERTIES {
        true => Ok(text),
        false => Err(limit(format!("{MAX_PROPERTIES} values for a list of places"))),
    };
    let reply = |reply| Page::new(Body::Reply(reply));
    if !has_objects {
        let rows: Rows = parse(text)?;
        // Two pairs may be two points.
        if rows.len() > 2 && rows.iter().all(|row| row.len() == rows.len()) {
            return Ok(reply(Reply::bare(rows)));
        }
        let value = |it: Option<f64>| it.map_or(Value::Text(String::new()), Value::Number);
        let row = |(row, line): (Vec<_>, _)| Row::of_values(line, row.into_iter().map(value));
        return may_be_places()
            .map(|_| listed(rows.into_iter().zip(1..).map(row).collect(), "row"));
    }
    if text.trim_start().starts_with('[') {
        let items: Vec<&RawValue> = parse(text)?;
        let first: Object = items.first().map_or(Ok(Object::new()), |item| parse(item.get()))?;
        if first.keys().eq(["error"]) {
            replies::check_error(&first)?;
        }
        return match replies::is_element(&first) {
            true => replies::of_elements(parse(text)?).map(reply),
            false => records(parse(may_be_places()?)?, "item"),
        };
    }
    let object: Object = parse(text)?;
    match ["features", "geometry", "coordinates"].iter().any(|key| object.contains_key(*key))
        && object.contains_key("type")
    {
        true => geo::geojson_page(parse(may_be_places()?)?),
        false => replies::of_object(&object).map(reply),
    }
}

/// A table with a row for each object, and a column for each key.
pub fn records(objects: Vec<Map<String, Json>>, row_word: &'static str) -> Parsed<Page> {
    check_rows(objects.len().saturating_sub(1), MAX_ROWS, 0)?;
    let (mut keys, mut seen) = (Vec::new(), HashSet::new());
    for key in objects.iter().flat_map(Map::keys).filter(|&key| seen.insert(key)) {
        if keys.len() < MAX_COLUMNS
            || (keys.len() < 2 * MAX_COLUMNS && claim(key).is_some_and(RoleMatch::is_plain))
        {
            keys.push(key);
        }
    }
    let row = |(object, line): (&Map<_, _>, _)| {
        Row::of_values(line, keys.iter().map(|&key| value(object.get(key).unwrap_or(&Json::Null))))
    };
    let header = Row::new(0, keys.iter().map(|key| Cell::of(key)));
    Ok(listed([header].into_iter().chain(objects.iter().zip(1..).map(row)).collect(), row_word))
}

fn listed(rows: Vec<Row>, row_word: &'static str) -> Page {
    Page { row_word: Some(row_word), ..Page::new(Body::Sheet(Sheet::Typed(rows))) }
}

/// A list of texts becomes one cell that lists them, as of a place's products.
fn value(json: &Json) -> Value {
    Value::Text(match json {
        Json::Number(number) if number.is_f64() => {
            return Value::Number(json.as_f64().unwrap_or(0.0));
        }
        Json::Null => String::new(),
        Json::String(text) => text.clone(),
        Json::Array(items) if items.iter().all(Json::is_string) => {
            Vec::from_iter(items.iter().filter_map(Json::as_str)).join("; ")
        }
        other => other.to_string(),
    })
}
