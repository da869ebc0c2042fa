//! Writing a file whole or not at all: a draft beside it takes its place once that is complete.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::SaveError;
use super::place::Place;

/// A file that a command may write. [`Outputs`](super::Outputs) gives it.
#[derive(Clone)]
pub struct Destination {
    /// As the user spelt it.
    pub(super) path: PathBuf,
    pub(super) place: Place,
}

/// A file that is being written.
pub(super) struct Draft {
    pub file: File,
    replacement: Replacement,
}

/// A draft's own name, and the file that it is to replace. Dropping it removes the draft. A stream
/// has none.
pub(super) struct Replacement(Option<(TempPath, PathBuf)>);

impl Destination {
    /// The path as the user spelt it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether saving takes the place of a file. A stream is added to, even if a file is behind it.
    pub fn replaces_a_file(&self) -> bool {
        matches!(&self.place, Place::File(path) if path.exists())
    }

    /// Saves the file. After a failure it holds what it held before.
    pub fn save(&self, content: &[u8]) -> Result<(), SaveError> {
        self.prepare(content).and_then(Replacement::commit).map_err(SaveError::at(&self.path))
    }

    /// Does all of the saving that needs room on the disk.
    pub(super) fn prepare(&self, content: &[u8]) -> io::Result<Replacement> {
        let mut draft = self.begin()?;
        draft.file.write_all(content)?;
        draft.close()
    }

    pub(super) fn begin(&self) -> io::Result<Draft> {
        match &self.place {
            Place::File(path) => draft_beside(path),
            Place::Stream(path) => Ok(Draft { file: open(path)?, replacement: Replacement(None) }),
        }
    }
}

impl Draft {
    pub fn close(self) -> io::Result<Replacement> {
        // NFS tells of a full disk only now, and a crash must not leave the name on an empty file.
        if self.replacement.0.is_some() {
            self.file.sync_all()?;
        }
        Ok(self.replacement)
    }
}

impl Replacement {
    pub fn commit(self) -> io::Result<()> {
        self.0.map_or(Ok(()), |(draft, path)| Ok(draft.persist(path)?))
    }
}

fn draft_beside(path: &Path) -> io::Result<Draft> {
    // A rename would replace a write-protected file too, so the old file is opened for writing first.
    let old = match File::options().write(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        opened => Some(opened?.metadata()?),
    };
    let folder = path.parent().unwrap_or(path);
    // The dot hides a draft from a campaign that takes every file of the folder.
    let made = tempfile::Builder::new().prefix(".ftsp-").make_in(folder, |at| File::create_new(at));
    let in_folder = |error: io::Error| {
        io::Error::new(error.kind(), format!("no new file can be made in its folder: {error}"))
    };
    let (file, name) = made.map_err(in_folder)?.into_parts();
    if let Some(old) = old {
        // Only root can give a file away, only a member to a group, and FAT keeps none of the three.
        fchown(&file, Some(old.uid()), None).ok();
        fchown(&file, None, Some(old.gid())).ok();
        file.set_permissions(old.permissions()).ok();
    }
    Ok(Draft { file, replacement: Replacement(Some((name, path.into()))) })
}

/// Standard output and error are shared, not opened anew, so that what is printed and what is saved
/// follow each other where the shell has sent them to a file.
fn open(stream: &Path) -> io::Result<File> {
    let descriptors = Path::new("/dev/fd").canonicalize().unwrap_or_default();
    if stream == descriptors.join("1") {
        Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
    } else if stream == descriptors.join("2") {
        Ok(io::stderr().as_fd().try_clone_to_owned()?.into())
    } else {
        File::options().append(true).open(stream)
    }
}
