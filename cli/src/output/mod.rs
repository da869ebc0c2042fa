//! Results go to standard output, and everything else to standard error.

mod existing;
mod report;
mod table;

use std::io::{self, Write};

pub use existing::{is_saved_already, require_replaceable};
use ftsp_model::{NamedInstance, Tour};
pub use ftsp_report::{brief, escape};
use ftsp_report::{escape_as_json, stop_names};
pub use report::save_report;
pub use table::{Format, render};

/// Writes a result, followed by a line end.
pub fn print(text: impl AsRef<str>) -> io::Result<()> {
    writeln!(io::stdout(), "{}", escape_as_json(text.as_ref()))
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
