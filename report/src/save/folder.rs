//! A report's folder, in which a report replaces the earlier one and nothing else.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::{Component, Path};

use serde_json::json;
use sha2::{Digest, Sha256};

use super::{Batch, Outputs, SaveError};

/// The file in which a report lists its own.
const LIST: &str = ".ftsp-report.json";

/// Each file's path within the folder, and the SHA-256 of what a report wrote there. While one
/// report replaces another, a file has the digests of both.
type List = BTreeMap<String, BTreeSet<String>>;

/// Saves a report's files, each under its path within `folder`, and removes the rest of an earlier
/// report. Nothing is replaced until all are on the disk. A file that has been edited is the user's.
///
/// Returns the earlier report's files that stay for that reason.
pub fn replace_report(folder: &Path, files: &[(String, String)]) -> Result<Vec<String>, SaveError> {
    let entry = |(name, content): &(String, String)| (name.clone(), [digest(content)].into());
    let new = List::from_iter(files.iter().map(entry));
    let mut both = read_list(&folder.join(LIST))?;
    for (name, digests) in &new {
        both.entry(name.clone()).or_default().extend(digests.clone());
    }
    let is_the_users = |name: &str| {
        let path = folder.join(name);
        let is_listed = || fs::read(&path).is_ok_and(|held| both[name].contains(&digest(held)));
        path.exists() && !(path.is_file() && is_listed())
    };
    if let Some(name) = new.keys().find(|name| is_the_users(name)) {
        let cause = "it is not as an earlier report left it, so move it or choose another folder";
        return Err(SaveError::refusal(&folder.join(name), cause));
    }

    // The list of both goes first, so that a report which is killed leaves no file unlisted.
    let listing = (LIST.to_owned(), json!(both).to_string());
    save_together(folder, [&listing].into_iter().chain(files))?;

    let left_over = both.keys().filter(|name| !new.contains_key(*name)).cloned();
    let (edited, stale): (Vec<_>, Vec<_>) = left_over.partition(|name| is_the_users(name));
    for path in stale.iter().map(|name| folder.join(name)).filter(|path| path.exists()) {
        fs::remove_file(&path).map_err(SaveError::at(&path))?;
    }
    save_together(folder, [&(LIST.to_owned(), json!(new).to_string())])?;
    Ok(edited)
}

fn save_together<'a>(
    folder: &Path,
    files: impl IntoIterator<Item = &'a (String, String)>,
) -> Result<(), SaveError> {
    let (mut outputs, mut batch) = (Outputs::default(), Batch::default());
    for (name, content) in files {
        batch.add(&outputs.claim_with_folders(&folder.join(name))?, content.as_bytes())?;
    }
    batch.save()
}

fn read_list(path: &Path) -> Result<List, SaveError> {
    let content = match fs::read(path) {
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => return Ok(List::new()),
        read => read.map_err(SaveError::at(path))?,
    };
    let is_within =
        |name: &String| Path::new(name).components().all(|it| matches!(it, Component::Normal(_)));
    let list = serde_json::from_slice(&content).ok().filter(|it: &List| it.keys().all(is_within));
    list.ok_or_else(|| SaveError::refusal(path, "it is not a report's list of files, so move it"))
}

fn digest(content: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(content))
}
