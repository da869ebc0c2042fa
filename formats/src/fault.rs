//! What a parser reports, before the file's name is added.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::ReadError;
use crate::read_error::excerpt;
use ftsp_model::InstanceError;

pub(super) type Parsed<T> = Result<T, Fault>;

/// A cause, and the line that has it.
#[derive(Debug)]
pub(super) struct Fault {
    /// The file at fault, when it is not the one being parsed.
    path: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

impl Fault {
    pub fn at(line: usize, cause: impl Display) -> Self {
        Self { path: None, line: Some(line), cause: cause.to_string() }
    }

    pub fn whole(cause: impl Display) -> Self {
        Self { path: None, line: None, cause: cause.to_string() }
    }

    /// Names the sheet of a workbook, unless the fault is in another file.
    pub fn in_sheet(mut self, sheet: Option<&str>) -> Self {
        if let Some(sheet) = sheet.filter(|_| self.path.is_none()) {
            self.cause = format!("in the sheet `{}`, {}", excerpt(sheet), self.cause);
        }
        self
    }

    /// Adds what the user could do about it.
    pub fn advise(self, advice: &str) -> Self {
        Self { cause: format!("{}: {advice}", self.cause), ..self }
    }

    pub fn in_file(self, path: &Path) -> ReadError {
        ReadError::new(self.path.as_deref().unwrap_or(path), self.line, self.cause)
    }
}

impl From<InstanceError> for Fault {
    fn from(error: InstanceError) -> Self {
        Self::whole(error)
    }
}

impl From<ReadError> for Fault {
    fn from(ReadError { path, line, cause }: ReadError) -> Self {
        Self { path: Some(path), line, cause }
    }
}

/// Passes if `holds`, and otherwise blames a line, with a cause written as for `format!`.
macro_rules! require {
    ($holds:expr, $line:expr, $($cause:tt)+) => {
        match $holds {
            true => {}
            false => return Err($crate::fault::Fault::at($line, format!($($cause)+))),
        }
    };
}
pub(super) use require;
