//! A campaign's `[read]` table: the options with which each of its files is read.

use std::collections::BTreeMap;

use ftsp_formats::{ReadError, ReadOptions, Reading};
use toml::{Spanned, Value};

use super::Source;

pub type Table = BTreeMap<String, Spanned<Value>>;

pub fn options(source: &Source, table: &Table) -> Result<ReadOptions, ReadError> {
    let mut options = ReadOptions::default();
    for (key, value) in table {
        let texts = match (key.replace('-', "_").as_str(), value.get_ref()) {
            ("header_metric", &Value::Boolean(is_set)) => {
                options.header_metric = is_set;
                continue;
            }
            ("column", Value::Table(roles)) => {
                roles.iter().map(|(role, heading)| format!("{role}={}", text(heading))).collect()
            }
            ("column", Value::Array(items)) => items.iter().map(text).collect(),
            (_, value) => vec![text(value)],
        };
        for text in texts {
            options.set(key, &text).map_err(|error| source.fault(value.span(), error))?;
        }
    }
    Ok(options)
}

/// A value as the command line would have it.
fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(text)).join(" "),
        Value::Table(pairs) => {
            Vec::from_iter(pairs.iter().map(|(key, it)| format!("{key}={}", text(it)))).join(" ")
        }
        other => other.to_string(),
    }
}

/// The same fault, with the options that would settle it spelt as lines of a campaign.
pub fn in_a_campaigns_words(mut error: ReadError) -> ReadError {
    let spell = |reading: &Reading| {
        let line = |(key, value): &(&str, String)| match value.split_once('=') {
            Some((role, heading)) if *key == "column" => {
                format!("column.{role} = {}", Value::from(heading))
            }
            _ => format!("{key} = {}", Value::from(&**value)),
        };
        Vec::from_iter(reading.options.iter().map(line)).join("` and `")
    };
    if !error.readings.is_empty() {
        error.cause = format!("{}, in the campaign's [read] table", error.explanation(spell));
        error.readings.clear();
    }
    error
}
