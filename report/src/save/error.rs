//! Why a file was not saved.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A file or folder that could not be written, or must not be.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", crate::escape(&path.to_string_lossy()))]
pub struct SaveError {
    path: PathBuf,
    cause: io::Error,
}

impl SaveError {
    /// Refuses what the user asked for.
    pub fn refusal(path: &Path, cause: impl Display) -> Self {
        Self::at(path)(io::Error::new(io::ErrorKind::InvalidInput, cause.to_string()))
    }

    /// Blames `path` for a failure of the system.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self { path: path.into(), cause }
    }

    /// Whether the place that the user chose is at fault, and not a full or failing disk.
    pub fn is_bad_input(&self) -> bool {
        use io::ErrorKind::*;
        matches!(
            self.cause.kind(),
            NotFound
                | PermissionDenied
                | ReadOnlyFilesystem
                | AlreadyExists
                | NotADirectory
                | IsADirectory
                | InvalidFilename
                | InvalidInput
        )
    }
}
