//! From a campaign file's text to its keys. Only text that is not valid TOML is respelt.

use std::mem::{replace, take};

use ftsp_formats::ReadError;
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue, Deserializer};

use super::file::{ENUMERATED_KEYS, File};
use super::{Source, respell};

/// The characters of the parser's message that are shown. It may quote a value of any length.
const MAX_CAUSE_CHARS: usize = 300;

/// The parser's words for Rust's types, and a user's.
const PLAIN_WORDS: [(&str, &str); 10] = [
    ("unknown field `", "unknown key `"),
    ("missing field `", "missing key `"),
    ("unknown variant `", "unknown value `"),
    ("expected a sequence", "expected a list in brackets"),
    ("expected f64", "expected a number"),
    ("expected i32", "expected a whole number of up to nine digits"),
    ("expected i64", "expected a whole number"),
    ("expected u32", "expected a whole number, 0 or more"),
    ("expected u64", "expected a whole number, 0 or more"),
    ("expected usize", "expected a whole number, 0 or more"),
];

/// Reads the keys, whose places are in the text that this leaves in `source`.
pub fn parse(source: &mut Source, notes: &mut Vec<String>) -> Result<File, ReadError> {
    if DeTable::parse(&source.content).is_err() {
        source.content = respell::as_toml(source, notes)?;
    }
    let blame =
        |error: toml::de::Error| source.fault(error.span().unwrap_or_default(), cause(&error));
    let mut root = DeTable::parse(&source.content).map_err(blame)?;
    fold_case(source, root.get_mut())?;
    if let Some(solvers) = root.get_mut().get_mut("solver") {
        let span = solvers.span();
        let DeValue::Array(solvers) = solvers.get_mut() else {
            return Err(source.fault(span, "head each solver [[solver]], in double brackets"));
        };
        for solver in solvers.iter_mut() {
            if let DeValue::Table(table) = solver.get_mut() {
                fold_case(source, table)?;
            }
        }
    }
    File::deserialize(Deserializer::from(root)).map_err(blame)
}

fn cause(error: &toml::de::Error) -> String {
    let message: String = error.message().chars().take(MAX_CAUSE_CHARS).collect();
    PLAIN_WORDS.iter().fold(message, |message, (theirs, ours)| message.replace(theirs, ours))
}

/// Puts a table's keys and enumerated values in lower case.
fn fold_case(source: &Source, table: &mut DeTable<'_>) -> Result<(), ReadError> {
    let mut entries = Vec::from_iter(take(table));
    entries.sort_by_key(|(key, _)| key.span().start);
    for (key, mut value) in entries {
        let name = key.get_ref().to_ascii_lowercase();
        if let DeValue::String(text) = value.get_mut()
            && ENUMERATED_KEYS.contains(&&*name)
        {
            text.to_mut().make_ascii_lowercase();
        }
        match (table.get_mut(&*name).map(Spanned::get_mut), value.get_mut()) {
            (None, _) => _ = table.insert(Spanned::new(key.span(), name.into()), value),
            (Some(DeValue::Array(solvers)), DeValue::Array(more)) if name == "solver" => {
                replace(more, DeArray::new()).into_iter().for_each(|solver| solvers.push(solver));
                solvers.sort_by_key(|solver| solver.span().start);
            }
            _ => return Err(source.fault(key.span(), "duplicate key, in another letter case")),
        }
    }
    Ok(())
}
