//! Results that go to files.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A file or folder that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct Unwritable {
    path: PathBuf,
    cause: io::Error,
}

impl Unwritable {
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
        )
    }

    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self { path: path.into(), cause }
    }
}

/// Whether a file's name ends in a dot and this, in any letter case.
pub fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// Writes a file at a place that the user chose.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Unwritable> {
    fs::write(path, content).map_err(Unwritable::at(path))
}

/// Writes a file under a folder, and makes the folders that it needs.
pub fn save_in(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> Result<(), Unwritable> {
    let path = folder.join(name);
    let parent = path.parent().unwrap_or(folder);
    fs::create_dir_all(parent).map_err(Unwritable::at(parent))?;
    save(&path, content)
}

/// Finds out before long work whether [`save`] would fail, without touching what the file holds.
pub fn check_writable(path: &Path) -> Result<(), Unwritable> {
    let is_new = path.symlink_metadata().is_err();
    let opened = File::options().append(true).create(true).open(path);
    let tidied = opened.and_then(|_| if is_new { fs::remove_file(path) } else { Ok(()) });
    tidied.map_err(Unwritable::at(path))
}
