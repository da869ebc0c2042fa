//! Files that belong together.

use std::path::PathBuf;

use super::destination::Replacement;
use super::{Destination, SaveError};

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

    /// Puts the drafts in their places, in the order in which they were added.
    pub fn save(self) -> Result<(), SaveError> {
        self.0
            .into_iter()
            .try_for_each(|(path, draft)| draft.commit().map_err(SaveError::at(&path)))
    }
}
