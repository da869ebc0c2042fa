//! How a fault in a file is told to the user.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The characters of a file that a message quotes: enough to find the place.
const EXCERPT_CHARS: usize = 40;
/// The items of a list that a message quotes.
const LISTED_TEXTS: usize = 12;

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
#[non_exhaustive]
pub struct ReadError {
    /// The file.
    pub path: PathBuf,
    /// The line at fault, from 1, unless the whole file is.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl ReadError {
    /// Blames a file, or one of its lines.
    pub fn new(path: &Path, line: Option<usize>, cause: impl Display) -> Self {
        Self { path: path.to_owned(), line, cause: cause.to_string() }
    }
}

/// The start of some text from a file, safe to print in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(EXCERPT_CHARS).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// The first few of some texts from a file, each quoted, for a message of a line or two.
pub(crate) fn quoted_list(texts: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut texts = texts.into_iter().map(|text| format!("`{}`", excerpt(text.as_ref())));
    let listed = Vec::from_iter(texts.by_ref().take(LISTED_TEXTS)).join(", ");
    if texts.next().is_some() { listed + " and more" } else { listed }
}
