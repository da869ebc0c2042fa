//! Results that go to files.

use std::fs;
use std::path::Path;

use crate::failure::BadInput;

/// Writes a file at a place that the user chose.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<(), BadInput> {
    fs::write(path, content).map_err(|error| unwritable(path, &error))
}

/// Writes a file under a folder, and makes the folders that it needs.
pub fn save_in(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> Result<(), BadInput> {
    let path = folder.join(name);
    let parent = path.parent().unwrap_or(folder);
    fs::create_dir_all(parent).map_err(|error| unwritable(parent, &error))?;
    save(&path, content)
}

/// Whether a tour saved under this name is in TSPLIB's format, and not JSON.
pub fn names_a_tsplib_tour(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("tour"))
}

fn unwritable(path: &Path, error: &std::io::Error) -> BadInput {
    BadInput(format!("cannot write {}: {error}", path.display()))
}
