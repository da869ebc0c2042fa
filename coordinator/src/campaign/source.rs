//! A campaign file's text, in which to place faults.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use ftsp_formats::ReadError;
use toml::Spanned;

/// The most characters in a campaign's name or a solver's label.
const MAX_NAME_CHARS: usize = 100;

#[derive(Clone)]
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
        check_name(key, name.get_ref()).map_err(|cause| self.fault(name.span(), cause))?;
        Ok(name.get_ref().clone())
    }
}

/// Refuses text that will not do as a campaign's name or a solver's label.
pub(crate) fn check_name(what: &str, text: &str) -> Result<(), String> {
    let too_long = text.chars().count() > MAX_NAME_CHARS;
    if text.trim().is_empty() || too_long || text.contains(char::is_control) {
        return Err(format!("{what} must be 1 to {MAX_NAME_CHARS} printable characters"));
    }
    Ok(())
}
