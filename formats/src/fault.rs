//! What a reader reports, before the file's name is added.

use std::fmt::Display;
use std::path::Path;

use ftsp_model::InstanceError;

use crate::{ReadError, Reading};

/// The readings that a message offers.
const MAX_READINGS: usize = 8;

pub type Parsed<T> = Result<T, Fault>;

/// A cause, and the line that has it. Its path is empty until a file is blamed.
#[derive(Debug)]
pub struct Fault(Box<ReadError>);

impl Fault {
    /// Line 0 is for what stands on no line, such as an option.
    pub fn at(line: usize, cause: impl Display) -> Self {
        ReadError::new(Path::new(""), Some(line).filter(|&line| line > 0), cause).into()
    }

    pub fn whole(cause: impl Display) -> Self {
        Self::at(0, cause)
    }

    /// Adds what the file may mean.
    pub fn ask(mut self, readings: impl IntoIterator<Item = Reading>) -> Self {
        self.0.readings.extend(readings.into_iter().take(MAX_READINGS));
        self
    }

    /// Blames a file, and lets `locate` say where in it, unless the fault is in another file.
    pub fn in_file(self, path: &Path, locate: impl FnOnce(&mut ReadError)) -> ReadError {
        let mut error = *self.0;
        if error.path.as_os_str().is_empty() {
            error.path = path.to_owned();
            locate(&mut error);
        }
        error
    }
}

impl From<InstanceError> for Fault {
    fn from(error: InstanceError) -> Self {
        Self::whole(error)
    }
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self(Box::new(error))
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
pub(crate) use require;
