//! Telling a title above the first key from a key that was typed wrongly.

use toml::de::DeValue;

use super::is_padding;
use super::token::is_quote;
use crate::campaign::file::KEYS;

/// More than any title takes, and as many as may stand above a table of locations.
const MAX_LINES: usize = 99;
/// The share of a word that must agree with a key: one slip in five letters.
const LIKENESS: f64 = 0.8;
/// Text of more bytes than this resembles no key, and is not compared.
const LONGEST_LIKENESS: usize = 20;

/// The lines that stand above the first one that could be meant as a key or a table.
pub fn find(text: &str) -> &str {
    let lines =
        text.split_inclusive('\n').take(MAX_LINES).take_while(|line| !could_be_setting(line));
    &text[..lines.map(str::len).sum()]
}

/// Tells the user which lines were passed over, unless all are blank or comments.
pub fn note(title: &str) -> Option<String> {
    let mut lines = (1..).zip(title.lines()).filter(|(_, line)| !content(line).is_empty());
    let (first, _) = lines.next()?;
    Some(match lines.last() {
        Some((last, _)) => format!("lines {first} to {last} are taken for a title, and not used"),
        None => format!("line {first} is taken for a title, and not used"),
    })
}

/// A line without its comment and its padding.
fn content(line: &str) -> &str {
    line.split(['#', '\n']).next().unwrap_or_default().trim_matches(is_padding)
}

fn could_be_setting(line: &str) -> bool {
    let line = content(line).trim_start_matches(is_quote);
    let head = line.split(|c| is_quote(c) || ":;,\t[=".contains(c)).next().unwrap_or_default();
    let is_value =
        |text: &str| DeValue::parse(text.trim()).is_ok_and(|value| !value.get_ref().is_datetime());
    line.starts_with('[')
        || line.trim_matches('=').contains('=')
        || resembles_key(head)
        || line.rsplit_once(' ').is_some_and(|(key, _)| resembles_key(key))
        || line.split_once(':').is_some_and(|(_, value)| is_value(value))
}

fn resembles_key(text: &str) -> bool {
    let text = text.trim().to_ascii_lowercase();
    let is_like = |key: &&str| strsim::normalized_damerau_levenshtein(&text, key) >= LIKENESS;
    text.len() <= LONGEST_LIKENESS && KEYS.iter().any(is_like)
}
