//! Keeps a command's outputs off its inputs, and off each other.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use ftsp_model::NamedInstance;

use super::place::{Identity, Place};
use super::{Destination, SaveError};

/// The files that one command reads and writes.
#[derive(Default)]
pub struct Outputs {
    /// What each input is to the command, as in "the instance".
    inputs: HashMap<Identity, &'static str>,
    claimed: HashMap<Identity, Destination>,
}

impl Outputs {
    /// For a command that works on this instance, whose files are inputs.
    pub fn sparing(named: &NamedInstance) -> Self {
        let mut outputs = Self::default();
        named.files.0.iter().for_each(|path| outputs.spare(path, "the instance's own file"));
        outputs
    }

    /// Adds an input. `role` follows "it is" in a refusal.
    pub fn spare(&mut self, path: &Path, role: &'static str) {
        self.inputs.extend(Identity::of(path).map(|identity| (identity, role)));
    }

    /// Finds out whether the file may and can be written, without touching it.
    pub fn claim(&mut self, path: &Path) -> Result<Destination, SaveError> {
        let destination = self.reserve(path)?;
        // Opening a pipe would wait for its reader.
        if matches!(destination.place, Place::File(_)) {
            destination.begin().map_err(SaveError::at(path))?;
        }
        Ok(destination)
    }

    /// Finds out only whether the file may be written.
    fn reserve(&mut self, path: &Path) -> Result<Destination, SaveError> {
        let place = Place::of(path).map_err(SaveError::at(path))?;
        let existing = Identity::of(path);
        if let Some(role) = existing.as_ref().and_then(|identity| self.inputs.get(identity)) {
            return Err(SaveError::refusal(path, format!("it is {role}, so save to another file")));
        }
        let destination = Destination { path: path.into(), place };
        // A stream takes one output after another.
        if let Place::File(file) = &destination.place {
            let identity = existing.unwrap_or_else(|| Identity::New(file.clone()));
            if let Some(other) = self.claimed.insert(identity, destination.clone()) {
                let other = other.path.display();
                let cause = format!("{other} has another use, so give each output its own file");
                return Err(SaveError::refusal(path, cause));
            }
        }
        Ok(destination)
    }

    /// [`claim`](Self::claim), after making the folders that the file needs.
    pub fn claim_with_folders(&mut self, path: &Path) -> Result<Destination, SaveError> {
        make_folders(path).and_then(|()| self.claim(path))
    }

    /// The same for a file whose draft is written at once, and so needs no trial.
    pub(super) fn claim_for_a_batch(&mut self, path: &Path) -> Result<Destination, SaveError> {
        make_folders(path).and_then(|()| self.reserve(path))
    }
}

fn make_folders(path: &Path) -> Result<(), SaveError> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(SaveError::at(folder))
}
