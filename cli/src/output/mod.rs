//! Results go to standard output, and everything else to standard error.

mod existing;
mod table;

use std::io::{self, Write};

pub use existing::{is_saved_already, require_replaceable};
use ftsp_model::{NamedInstance, Tour};
use ftsp_report::stop_names;
pub use ftsp_report::{brief, escape};
pub use table::{Format, render};

/// Writes a result, followed by a line end. Any control character but a line end or a tab is spelt
/// as in JSON, so that a terminal does not obey it and a JSON result keeps its meaning.
pub fn print(text: impl AsRef<str>) -> io::Result<()> {
    let mut shown = String::new();
    for character in text.as_ref().chars() {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    writeln!(io::stdout(), "{shown}")
}

/// Writes a table for people.
pub fn print_table(table: &ftsp_report::Table) -> anyhow::Result<()> {
    Ok(print(render(table, Format::Table)?)?)
}

/// Writes a message, which may quote the user's text. With nowhere to write it, work goes on.
pub fn note(text: impl AsRef<str>) {
    for line in text.as_ref().lines() {
        writeln!(io::stderr(), "{}", escape(line)).ok();
    }
}

/// Writes what a library wants the user to know, a sentence each.
pub fn notes(sentences: &[String]) {
    sentences.iter().for_each(|sentence| note(format!("note: {}", escape(sentence))));
}

/// A tour in the user's names for its nodes, or else in their numbers.
pub fn stops(named: &NamedInstance, tour: &Tour) -> String {
    escape(&stop_names(named, tour).join(if named.labels.is_some() { " > " } else { " " }))
}
