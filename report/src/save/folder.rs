//! A report's folder, in which a report replaces the earlier one and nothing else.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::{Component, Path, PathBuf};

use serde_json::json;
use sha2::{Digest, Sha256};

use super::place::Identity;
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
pub fn replace_report(
    folder: &Path,
    files: &[(String, impl AsRef<[u8]>)],
) -> Result<Vec<String>, SaveError> {
    let files = || files.iter().map(|(name, content)| (name.as_str(), content.as_ref()));
    let new =
        List::from_iter(files().map(|(name, content)| (name.into(), [digest(content)].into())));
    let mut both = read_list(&folder.join(LIST))?;
    for (name, digests) in &new {
        both.entry(name.clone()).or_default().extend(digests.clone());
    }
    refuse_the_users(folder, &both, new.keys().map(String::as_str))?;

    // The list of both goes first, so that a report which is killed leaves no file unlisted.
    let listing = json!(both).to_string();
    save_together(folder, [(LIST, listing.as_bytes())].into_iter().chain(files()))?;

    let left_over = both.keys().filter(|name| !new.contains_key(*name)).cloned();
    let (edited, stale): (Vec<_>, Vec<_>) =
        left_over.partition(|name| is_the_users(folder, &both, name));
    for path in stale.iter().map(|name| folder.join(name)).filter(|path| path.exists()) {
        fs::remove_file(&path).map_err(SaveError::at(&path))?;
    }
    save_together(folder, [(LIST, json!(new).to_string().as_bytes())])?;
    Ok(edited)
}

/// Finds out, before any long work, whether files of these `names` can be saved in `folder` without
/// replacing or removing a file of the user's, or one of the `inputs`.
pub fn check_report<'a>(
    folder: &Path,
    names: impl IntoIterator<Item = &'a str>,
    inputs: &[PathBuf],
) -> Result<(), SaveError> {
    let list = read_list(&folder.join(LIST))?;
    let inputs = Vec::from_iter(inputs.iter().filter_map(|path| Identity::of(path)));
    let is_input = |path: &PathBuf| Identity::of(path).is_some_and(|it| inputs.contains(&it));
    if let Some(path) = list.keys().map(|name| folder.join(name)).find(is_input) {
        return Err(SaveError::refusal(&path, "it is an input, so choose another folder"));
    }
    refuse_the_users(folder, &list, names)?;
    Outputs::default().claim_with_folders(&folder.join(LIST)).map(drop)
}

fn is_the_users(folder: &Path, list: &List, name: &str) -> bool {
    let path = folder.join(name);
    let is_listed =
        |digests: &BTreeSet<_>| fs::read(&path).is_ok_and(|it| digests.contains(&digest(it)));
    path.exists() && !(path.is_file() && list.get(name).is_some_and(is_listed))
}

fn refuse_the_users<'a>(
    folder: &Path,
    list: &List,
    names: impl IntoIterator<Item = &'a str>,
) -> Result<(), SaveError> {
    let cause = "it is not as an earlier report left it, so move it or choose another folder";
    let name = names.into_iter().find(|name| is_the_users(folder, list, name));
    name.map_or(Ok(()), |name| Err(SaveError::refusal(&folder.join(name), cause)))
}

fn save_together<'a>(
    folder: &Path,
    files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
) -> Result<(), SaveError> {
    let (mut outputs, mut batch) = (Outputs::default(), Batch::default());
    let claim = |(name, content)| Ok((outputs.claim_for_a_batch(&folder.join(name))?, content));
    batch.add_all(&files.into_iter().map(claim).collect::<Result<Vec<_>, SaveError>>()?)?;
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
