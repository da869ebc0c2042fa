//! How a fault in a file is told to the user.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The characters of a file that a message quotes: enough to find the place.
const EXCERPT_CHARS: usize = 40;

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
