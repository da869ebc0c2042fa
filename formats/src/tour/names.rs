//! A tour as a list of the user's own names.

use std::collections::HashMap;

use super::{Listing, MAX_STOPS, NOT_A_TOUR, TOO_LONG};
use crate::cell::Cell;
use crate::fault::{Parsed, require};
use crate::names::name_key;
use crate::published::scan::is_padding;
use ftsp_model::Instance;

/// Reads a name on each line, in any letter case. Lines above the first name are a title.
pub(super) fn parse(content: &str, labels: &[String], instance: &Instance) -> Parsed<Listing> {
    let nodes: HashMap<_, usize> = labels.iter().map(|name| name_key(name)).zip(0..).collect();
    let mut stops = Vec::new();
    for (line, text) in (1..).zip(content.lines()) {
        let bare = text.trim_matches(is_padding);
        let unquoted = unquoted(text).unwrap_or_default();
        let spellings = [text.trim(), &unquoted, bare];
        match spellings.iter().find_map(|name| nodes.get(&name_key(name))) {
            Some(&node) => stops.push((node, Some(line))),
            None => require!(
                stops.is_empty() || bare.is_empty() || bare.starts_with('#'),
                line,
                "no location is named {}",
                Cell::of(bare)
            ),
        }
        require!(stops.len() <= MAX_STOPS, line, "{TOO_LONG}");
    }
    require!(!stops.is_empty(), 1, "{NOT_A_TOUR}, or a location's name on each line");
    Ok(Listing::new(stops, 0, instance))
}

/// A cell as a spreadsheet quotes it, with its own quotation marks doubled.
fn unquoted(line: &str) -> Option<String> {
    let cell = line.trim_matches(|c| c != '"' && is_padding(c));
    Some(cell.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""))
}
