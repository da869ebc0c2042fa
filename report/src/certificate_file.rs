//! The file of `--proof`, and of Python's `proof=`, which is written while the solver runs.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

/// Takes a certificate's bytes, and leaves either all of them or no file.
pub struct CertificateFile {
    path: PathBuf,
    /// Made by the first bytes, so that a run which is refused harms no earlier certificate.
    file: Option<io::Result<File>>,
}

impl CertificateFile {
    /// Touches nothing yet.
    pub fn new(path: PathBuf) -> Self {
        Self { path, file: None }
    }

    /// A failure waits for [`close`](Self::close), since the run's tour is still worth having.
    pub fn write(&mut self, bytes: &[u8]) {
        let file = self.file.take().unwrap_or_else(|| File::create(&self.path));
        self.file = Some(file.and_then(|mut file| file.write_all(bytes).map(|()| file)));
    }

    /// Removes what was written unless it `is_whole`.
    pub fn close(self, is_whole: bool) -> io::Result<()> {
        let Some(file) = self.file else { return Ok(()) };
        if !(is_whole && file.is_ok()) && self.path.is_file() {
            fs::remove_file(&self.path).ok();
        }
        file.map(drop)
    }
}
