//! The benchmark's 185 instances: what they are, and what has been published about them.
//!
//! The catalogue is part of the program. The costs of most instances come from TSPLIB, which is
//! not: [`Tsplib`] installs it and builds an [`Entry`] from it.

mod download;
mod entry;
mod error;
mod identify;
mod table;
mod tsplib;
mod unpack;

use std::sync::LazyLock;

pub use entry::{Entry, Provenance, Published, Set};
pub use error::SuiteError;
pub use identify::{identify, recognise};
pub use tsplib::Tsplib;

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    table::parse(include_str!("../../data/catalogue.csv")).expect("the embedded catalogue is valid")
});

/// Every entry, set by set, in the thesis's order.
pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

/// The entry with this name, in any letter case.
pub fn find(name: &str) -> Option<&'static Entry> {
    entries().iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
}
