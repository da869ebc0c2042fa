//! The outline of a TSPLIB file: its `KEY : value` lines and its sections.

use std::collections::HashMap;

use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::published::scan::{Block, Line, TITLE_LINES, is_padding};

/// The header's keys that bear on the problem. `METRIC` is our own.
const KEYS: [&str; 7] = [
    "TYPE",
    "DIMENSION",
    "GTSP_SETS",
    "PRIZE_LIMIT",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "METRIC",
];
/// Keys that end a section and say nothing that we need. The prize-collecting files have `TPYE`.
const IGNORED_KEYS: [&str; 8] = [
    "TPYE",
    "NAME",
    "COMMENT",
    "CAPACITY",
    "NODE_COORD_TYPE",
    "EDGE_DATA_FORMAT",
    "DISPLAY_DATA_TYPE",
    "EOF",
];
const SECTIONS: [&str; 10] = [
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "FAMILY_SECTION",
    "GTSP_SET_SECTION",
    "DEMAND_SECTION",
    "OFFER_SECTION",
    "NODE_SCORE_SECTION",
    "DEPOT_SECTION",
    "TOUR_SECTION",
];

#[derive(Default)]
pub struct Document<'a> {
    values: HashMap<&'static str, Cell<'a>>,
    sections: HashMap<&'static str, Block<'a>>,
    /// The lines above the sections that start with no keyword.
    pub title: Vec<(usize, String)>,
}

/// The word that starts a line, and the value that follows it.
pub(super) fn split_keyword(line: Line<'_>) -> [Cell<'_>; 2] {
    let is_break = |c| is_padding(c) || c == ':' || c == '=';
    let (word, rest) = line.text.split_once(is_break).unwrap_or((line.text, ""));
    // What follows the value's first word is a remark, as in `TSP (M. Hofmeister)`.
    let value = rest.trim_start_matches(is_break).split(is_padding).next().unwrap_or_default();
    [word, value].map(|text| Cell::at(line.number, text))
}

fn among(keywords: &[&'static str], word: Cell<'_>) -> Option<&'static str> {
    keywords.iter().copied().find(|keyword| keyword.eq_ignore_ascii_case(word.text))
}

/// Whether a word can only be TSPLIB's, as `NAME` or `TYPE` need not be.
pub(super) fn is_distinctive(word: Cell<'_>) -> bool {
    among(&SECTIONS, word).or(among(&["EDGE_WEIGHT_TYPE"], word)).is_some()
}

impl<'a> Document<'a> {
    /// Lines outside any section that start with no keyword are the title. `EOF`
    /// only ends a section, because people append families to a finished file.
    pub fn parse(file: Block<'a>) -> Parsed<Self> {
        let mut document = Self::default();
        let mut open = None;
        for line in file.lines() {
            if !line.text.starts_with(char::is_alphabetic) {
                let stray = open.is_none() && !document.sections.is_empty();
                require!(
                    !(stray && line.starts_with_numbers()),
                    line.number,
                    "these numbers are in no section"
                );
                continue;
            }
            let [word, value] = split_keyword(line);
            let (section, key) = (among(&SECTIONS, word), among(&KEYS, word));
            if section.or(key).or(among(&IGNORED_KEYS, word)).is_none() {
                require!(
                    !word.text.to_ascii_uppercase().ends_with("_SECTION"),
                    line.number,
                    "{word} is not supported: the known sections are {}",
                    SECTIONS.join(", ")
                );
                let is_title = document.sections.is_empty() && document.title.len() < TITLE_LINES;
                document.title.extend(is_title.then(|| (line.number, line.text.to_owned())));
                continue;
            }
            if let Some(block) = open.and_then(|name| document.sections.get_mut(name)) {
                *block = block.before(line);
            }
            open = section;
            if let Some(name) = section {
                let earlier = document.sections.insert(name, file.after(word));
                require!(earlier.is_none(), line.number, "this is a second {name}");
            } else if let Some(key) = key {
                document.set(key, value)?;
            }
        }
        Ok(document)
    }

    fn set(&mut self, key: &'static str, value: Cell<'a>) -> Parsed<()> {
        match self.values.insert(key, value) {
            Some(earlier) if !earlier.text.eq_ignore_ascii_case(value.text) => {
                let cause = format!("{key} is {value} here but {earlier} on line {}", earlier.line);
                Err(Fault::at(value.line, cause))
            }
            _ => Ok(()),
        }
    }

    pub fn value(&self, key: &str) -> Option<Cell<'a>> {
        self.values.get(key).copied()
    }

    pub fn required(&self, key: &str) -> Parsed<Cell<'a>> {
        self.value(key).ok_or_else(|| Fault::whole(format!("the header has no {key}")))
    }

    pub fn section(&self, name: &str) -> Option<Block<'a>> {
        self.sections.get(name).copied()
    }

    /// A section that the whole `file` must have.
    pub fn required_section(&self, name: &str, file: Block<'_>) -> Parsed<Block<'a>> {
        let missing = || Fault::at(file.last_line(), format!("the file ends without a {name}"));
        self.section(name).ok_or_else(missing)
    }
}
