//! The benchmark's 185 instances: what they are, and what has been published about them.
//!
//! The catalogue is part of the program. The costs of most instances come from TSPLIB, which is
//! not: [`Tsplib`] installs it and builds an [`Entry`] from it.
//!
//! The costs of the set `utpp` come from six files of TPPLIB. [`entries`] has stand-ins for that set,
//! which need no file. [`Tsplib::entries`] has the published instances wherever their file is installed.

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

/// The published instances of the set `utpp`, under the names of their stand-ins.
static ORIGINALS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    table::parse(include_str!("../../data/utpp.csv")).expect("the embedded catalogue is valid")
});

/// The entry with this content hash, whether a stand-in or not.
pub fn with_hash(hash: &str) -> Option<&'static Entry> {
    entries().iter().chain(&*ORIGINALS).find(|entry| entry.hash.as_str() == hash)
}

/// Every entry, set by set, in the thesis's order. Those of `utpp` are the stand-ins.
pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

/// The entry with this name, in any letter case.
pub fn find(name: &str) -> Option<&'static Entry> {
    entries().iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
}
