//! The file of `--proof`, and of Python's `proof=`, which is written while the solver runs.

use std::io::{self, Write};
use std::path::Path;

use super::destination::Draft;
use super::{Destination, Outputs, SaveError, choose_ending};

/// Takes a certificate's bytes, and saves either all of them or none.
pub struct CertificateFile {
    destination: Destination,
    /// Begun by the first bytes.
    draft: Option<io::Result<Draft>>,
}

impl CertificateFile {
    /// The ending of a certificate's name.
    pub const ENDING: &str = "proof";

    /// Finds out whether a certificate can be saved at `path`.
    pub fn claim(outputs: &mut Outputs, path: &Path) -> Result<Self, SaveError> {
        let destination = outputs.claim(path)?;
        choose_ending(path, &[Self::ENDING])?;
        Ok(Self { destination, draft: None })
    }

    /// A failure waits for [`save`](Self::save), since the run's tour is still worth having.
    pub fn write(&mut self, bytes: &[u8]) {
        let draft = self.draft.take().unwrap_or_else(|| self.destination.begin());
        self.draft = Some(draft.and_then(|mut draft| draft.file.write_all(bytes).map(|()| draft)));
    }

    /// Puts the certificate in its place. If it is dropped instead, an earlier file stays as it was.
    pub fn save(self) -> Result<(), SaveError> {
        let saved = self.draft.map_or(Ok(()), |draft| draft?.close()?.commit());
        saved.map_err(SaveError::at(self.destination.path()))
    }
}
