//! Where a path leads, through its links.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The most links in a row, as in Linux.
const MOST_LINKS: usize = 40;

#[derive(Clone)]
pub enum Place {
    /// A plain file, or room for one, by a path with no link in it.
    File(PathBuf),
    /// A pipe, a device or an open descriptor, which can be written to but not replaced.
    Stream(PathBuf),
}

/// What is the same for all names of one file.
#[derive(PartialEq, Eq, Hash)]
pub enum Identity {
    Existing { device: u64, inode: u64 },
    New(PathBuf),
}

impl Identity {
    /// That of the plain file at `path`, if there is one.
    pub fn of(path: &Path) -> Option<Self> {
        let file = path.metadata().ok().filter(fs::Metadata::is_file)?;
        Some(Self::Existing { device: file.dev(), inode: file.ino() })
    }
}

impl Place {
    pub fn of(path: &Path) -> io::Result<Self> {
        // Unlike `canonicalize`, this follows a link to a file that is yet to be made.
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let names_a_folder = path.is_dir() || path.to_string_lossy().ends_with('/');
            let (Some(folder), Some(name), false) =
                (path.parent(), path.file_name(), names_a_folder)
            else {
                return Err(ErrorKind::IsADirectory.into());
            };
            let folder = folder.canonicalize()?;
            path = folder.join(name);
            let kind = match path.symlink_metadata() {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::File(path)),
                found => found?.file_type(),
            };
            // `/dev/stdout` leads here, and the shell may have opened a plain file behind it.
            let is_descriptor = folder.starts_with("/proc") || folder == Path::new("/dev/fd");
            if is_descriptor || !(kind.is_file() || kind.is_symlink()) {
                return Ok(Self::Stream(path));
            }
            if kind.is_file() {
                return Ok(Self::File(path));
            }
            path = folder.join(path.read_link()?);
        }
        Err(io::Error::new(ErrorKind::InvalidInput, "its links go round in a circle"))
    }
}
