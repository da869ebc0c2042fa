//! A file's bytes, within a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

/// How a gzip stream begins.
pub const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// How a zip archive begins, and so a wheel or a workbook.
pub const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// The bytes of a file, gunzipped if need be, unless they are more than `limit`.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    check_size(file.metadata()?.len(), limit)?;
    // A pipe states no length, so the read is bounded as well.
    let mut bytes = Vec::new();
    file.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, limit)?;
    decompress(bytes, limit)
}

/// Inflates twice, first only to count, so that an oversized stream takes no memory.
fn decompress(bytes: Vec<u8>, limit: u64) -> io::Result<Vec<u8>> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    let stream = || MultiGzDecoder::new(bytes.as_slice()).take(limit.saturating_add(1));
    let size = io::copy(&mut stream(), &mut io::sink())
        .map_err(|e| io::Error::other(format!("the gzip data is damaged or cut short ({e})")))?;
    check_size(size, limit)?;
    let mut inflated = Vec::with_capacity(size as usize);
    stream().read_to_end(&mut inflated)?;
    Ok(inflated)
}

fn check_size(bytes: u64, limit: u64) -> io::Result<()> {
    if bytes > limit {
        let limit = limit as f64 / f64::from(1 << 20);
        return Err(io::Error::other(format!("the file holds more than the limit of {limit} MiB")));
    }
    Ok(())
}
