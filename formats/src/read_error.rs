//! How a fault in a file is told to the user.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The characters of a file that a message quotes: enough to find the place.
const EXCERPT_CHARS: usize = 40;
/// The items of a list that a message quotes.
const LISTED_TEXTS: usize = 12;

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ReadError {
    /// The file.
    pub path: PathBuf,
    /// The line at fault, from 1, unless the whole file is.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What the file may mean, where an option would settle it.
    pub readings: Vec<Reading>,
}

/// One meaning of an ambiguous file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The meaning, as a clause that can follow the options: "to visit every row".
    pub meaning: String,
    /// The keys and values that choose it, as [`ReadOptions::set`](crate::ReadOptions::set) takes
    /// them.
    pub options: Vec<(&'static str, String)>,
}

impl Reading {
    pub(crate) fn new(key: &'static str, value: impl Display, meaning: impl Display) -> Self {
        Self { meaning: meaning.to_string(), options: vec![(key, value.to_string())] }
    }

    /// The same reading, which takes another option too.
    pub(crate) fn and(mut self, key: &'static str, value: impl Display) -> Self {
        self.options.push((key, value.to_string()));
        self
    }

    fn as_arguments(&self) -> String {
        let argument = |(key, value): &(&str, String)| {
            let is_bare = value.chars().all(|c| c.is_alphanumeric() || "=-+._".contains(c));
            match is_bare {
                true => format!("--{key} {value}"),
                false => format!("--{key} '{}'", value.replace('\'', r"'\''")),
            }
        };
        Vec::from_iter(self.options.iter().map(argument)).join(" ")
    }
}

impl ReadError {
    /// Blames a file, or one of its lines.
    pub fn new(path: &Path, line: Option<usize>, cause: impl Display) -> Self {
        Self { path: path.to_owned(), line, cause: cause.to_string(), readings: Vec::new() }
    }

    /// The cause and the readings, with each reading's options as `spell` writes them. `Display`
    /// writes them for the command line.
    pub fn explanation(&self, spell: impl Fn(&Reading) -> String) -> String {
        let offer = |reading| format!("`{}` {}", spell(reading), reading.meaning);
        let offers = Vec::from_iter(self.readings.iter().map(offer)).join("; or ");
        let joint = if offers.is_empty() { "" } else { ". Give " };
        format!("{}{joint}{offers}", self.cause)
    }
}

impl Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        write!(f, "{}{line}: {}", self.path.display(), self.explanation(Reading::as_arguments))
    }
}

/// The start of some text from a file, safe to print in a message.
pub(crate) fn excerpt(text: &str) -> String {
    shortened(text, EXCERPT_CHARS)
}

/// The same for a library's or a service's message, which may quote a file at any length.
pub(crate) fn relayed(message: impl Display) -> String {
    shortened(&message.to_string(), 5 * EXCERPT_CHARS)
}

fn shortened(text: &str, most: usize) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(most).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// The first few of some texts from a file, each quoted, for a message of a line or two.
pub(crate) fn quoted_list(texts: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut texts = texts.into_iter().map(|text| format!("`{}`", excerpt(text.as_ref())));
    let listed = Vec::from_iter(texts.by_ref().take(LISTED_TEXTS)).join(", ");
    if texts.next().is_some() { listed + " and more" } else { listed }
}
