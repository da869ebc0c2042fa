//! A campaign in a file: a zip with its manifest, and a blob for each instance and certificate.

mod check;
pub(crate) mod manifest;

use std::collections::HashSet;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Write};
use std::path::{Path, PathBuf};

pub(crate) use check::{Checked, CheckedInstance};
use ftsp_formats::ReadError;
use ftsp_shared::blob;
use manifest::{FORMAT, Manifest};
use serde::Deserialize;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const MANIFEST: &str = "campaign.json";

/// The most bytes that one member may unpack to, which is also what Postgres takes in one value. The
/// thesis's whole experiment has a manifest of a thirtieth of that.
const MAX_MEMBER_BYTES: u64 = 1 << 30;

/// An exported campaign, whose contents are not yet checked.
pub struct Archive {
    pub(crate) manifest: Manifest,
    pub(crate) blobs: Blobs,
}

pub(crate) struct Blobs {
    path: PathBuf,
    zip: ZipArchive<BufReader<File>>,
}

#[derive(Deserialize)]
struct Version {
    format: u32,
}

impl Archive {
    /// Opens a file that `ftsp campaign export` has written.
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        let file = File::open(path).map_err(|error| ReadError::new(path, None, error))?;
        let zip = ZipArchive::new(BufReader::new(file))
            .ok()
            .filter(|it| it.index_for_name(MANIFEST).is_some());
        let cause = "it is not a whole file of `ftsp campaign export`";
        let zip = zip.ok_or_else(|| ReadError::new(path, None, cause))?;
        let mut blobs = Blobs { path: path.into(), zip };
        let json = blobs.member(MANIFEST)?;
        let damaged = |error| blobs.fault(format!("its {MANIFEST} is damaged: {error}"));
        if serde_json::from_slice::<Version>(&json).map_err(damaged)?.format > FORMAT {
            return Err(blobs.fault("a later version has written it, so upgrade ftsp"));
        }
        let manifest: Manifest = serde_json::from_slice(&json).map_err(damaged)?;
        let is_digit = |c: char| c.is_ascii_hexdigit() && !c.is_ascii_uppercase();
        let groups = manifest.uid.split('-').map(|it| it.chars().all(is_digit).then_some(it.len()));
        if !groups.eq([8, 4, 4, 4, 12].map(Some)) {
            return Err(blobs.fault(format!("its {MANIFEST} is damaged: the uid is no UUID")));
        }
        Ok(Self { manifest, blobs })
    }

    /// Its campaign's name.
    pub fn name(&self) -> &str {
        &self.manifest.name
    }
}

impl Blobs {
    pub fn get(&mut self, key: &str) -> Result<Vec<u8>, ReadError> {
        self.member(&format!("blobs/{key}"))
    }

    /// Blames the archive.
    pub fn fault(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.path, None, cause)
    }

    fn member(&mut self, name: &str) -> Result<Vec<u8>, ReadError> {
        let mut read = || {
            let (member, mut bytes) = (self.zip.by_name(name)?, Vec::new());
            if member.size() > MAX_MEMBER_BYTES {
                return Err(too_large());
            }
            member.take(MAX_MEMBER_BYTES).read_to_end(&mut bytes).map(|_| bytes)
        };
        read().map_err(|error| self.fault(format!("its {name} cannot be read: {error}")))
    }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is above the limit of {} MiB", MAX_MEMBER_BYTES >> 20))
}

/// An archive that is being made in memory.
pub(crate) struct Writer {
    zip: ZipWriter<Cursor<Vec<u8>>>,
    keys: HashSet<String>,
}

impl Writer {
    pub fn new() -> Self {
        Self { zip: ZipWriter::new(Cursor::default()), keys: HashSet::new() }
    }

    pub fn add(&mut self, bytes: &[u8]) -> io::Result<()> {
        let key = blob::key(bytes);
        let name = format!("blobs/{key}");
        if self.keys.insert(key) { self.member(&name, bytes) } else { Ok(()) }
    }

    pub fn finish(mut self, manifest: &Manifest) -> io::Result<Vec<u8>> {
        self.member(MANIFEST, &serde_json::to_vec(manifest)?)?;
        Ok(self.zip.finish()?.into_inner())
    }

    fn member(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        if bytes.len() as u64 > MAX_MEMBER_BYTES {
            return Err(too_large());
        }
        self.zip.start_file(name, SimpleFileOptions::default())?;
        self.zip.write_all(bytes)
    }
}
