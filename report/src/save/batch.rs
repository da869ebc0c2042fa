//! Files that belong together.

use std::panic::resume_unwind;
use std::path::PathBuf;

use super::destination::Replacement;
use super::{Destination, SaveError};

/// The most threads that write drafts at once.
const WRITERS: usize = 16;
const LEAST_FILES_PER_WRITER: usize = 64;

/// Files of which none takes its place until all are on the disk. Dropping it saves none.
#[derive(Default)]
pub struct Batch(Vec<(PathBuf, Replacement)>);

impl Batch {
    /// Writes a file's draft.
    pub fn add(&mut self, destination: &Destination, content: &[u8]) -> Result<(), SaveError> {
        let path = destination.path();
        self.0.push((path.into(), destination.prepare(content).map_err(SaveError::at(path))?));
        Ok(())
    }

    /// Writes many drafts. Each waits for the disk, which can serve many such waits at once.
    pub(super) fn add_all(&mut self, files: &[(Destination, &[u8])]) -> Result<(), SaveError> {
        let write = |files: &[(Destination, &[u8])]| {
            let mut own = Self::default();
            files
                .iter()
                .try_for_each(|(destination, content)| own.add(destination, content))
                .map(|()| own)
        };
        std::thread::scope(|scope| {
            let shares = files.chunks(files.len().div_ceil(WRITERS).max(LEAST_FILES_PER_WRITER));
            let writers = Vec::from_iter(shares.map(|files| scope.spawn(move || write(files))));
            writers.into_iter().try_for_each(|writer| {
                self.0.extend(writer.join().unwrap_or_else(|panic| resume_unwind(panic))?.0);
                Ok(())
            })
        })
    }

    /// Puts the drafts in their places, in the order in which they were added.
    pub fn save(self) -> Result<(), SaveError> {
        self.0
            .into_iter()
            .try_for_each(|(path, draft)| draft.commit().map_err(SaveError::at(&path)))
    }
}
