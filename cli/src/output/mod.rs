//! Results go to standard output, and everything else to standard error.

mod table;

use std::io::{self, Write};

pub use table::{Format, render};

/// Writes a result, followed by a line end.
pub fn print(text: impl AsRef<str>) -> io::Result<()> {
    writeln!(io::stdout(), "{}", text.as_ref())
}

/// Writes a table for people.
pub fn print_table(table: &ftsp_coordinator::Table) -> anyhow::Result<()> {
    Ok(print(render(table, Format::Table)?)?)
}

/// Writes a message, which may quote the user's text. With nowhere to write it, work goes on.
pub fn note(text: impl AsRef<str>) {
    for line in text.as_ref().lines() {
        writeln!(io::stderr(), "{}", escape(line)).ok();
    }
}

/// Text that a terminal shows and does not obey.
pub fn escape(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

/// A cost as people read it: to two decimals, as published ones are, unless it is small.
pub fn brief(cost: f64) -> String {
    let text = if cost >= 1.0 { format!("{cost:.2}") } else { format!("{cost:.6}") };
    text.trim_end_matches('0').trim_end_matches('.').into()
}
