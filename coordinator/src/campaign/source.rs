//! A campaign file's text, in which to place faults.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use ftsp_formats::ReadError;
use toml::Spanned;

/// The most characters in a campaign's name or a solver's label.
const MAX_NAME_CHARS: usize = 100;

pub(crate) struct Source {
    pub(super) path: Box<Path>,
    pub(super) content: String,
}

impl Source {
    /// Blames the line on which `span` starts. An empty span at the start stands for the whole file.
    pub fn fault(&self, span: Range<usize>, cause: impl Display) -> ReadError {
        let newlines = self.content.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        ReadError::new(&self.path, (span.end > 0).then_some(1 + newlines), cause)
    }

    /// The value of `key`, if it will do as a name.
    pub(super) fn name(&self, key: &str, name: &Spanned<String>) -> Result<String, ReadError> {
        let text = name.get_ref();
        let too_long = text.chars().count() > MAX_NAME_CHARS;
        if text.trim().is_empty() || too_long || text.contains(char::is_control) {
            let cause = format!("{key} must be 1 to {MAX_NAME_CHARS} printable characters");
            return Err(self.fault(name.span(), cause));
        }
        Ok(text.clone())
    }
}
