//! Copying TSPLIB's files out of a folder, a zip or wheel, or a tar archive.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use walkdir::WalkDir;

use super::ORIGINALS;
use ftsp_formats::{GZIP_MAGIC, ZIP_MAGIC};

/// Bytes that an archive of TSPLIB may unpack to. All of TSPLIB takes under a tenth of this.
const MAX_ARCHIVE_BYTES: u64 = 512 << 20;

/// The endings of the files worth keeping, once any `.gz` is off.
const KEPT: [&str; 3] = [".tsp", ".atsp", ".opt.tour"];
/// Files that one source may hold. TSPLIB has under 300.
const MAX_FILES: usize = 10_000;

/// Copies into `folder` by file name alone, in lower case: a source's own paths are never written.
pub(super) fn unpack(source: &Path, folder: &Path) -> io::Result<()> {
    let mut target = Target { folder, bytes_left: MAX_ARCHIVE_BYTES, files_left: MAX_FILES };
    if source.is_dir() {
        return target.copy_folder(source);
    }
    let mut file = BufReader::new(File::open(source)?);
    if kept_name(source).is_some() {
        target.copy(source, file)
    } else if file.fill_buf()?.starts_with(ZIP_MAGIC) {
        target.copy_zip(file)
    } else {
        target.copy_tar(inflated(file)?)
    }
}

fn kept_name(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?.to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let kept = !name.starts_with('.') && KEPT.iter().any(|ending| name.ends_with(ending));
    // Of TPPLIB's many files, the benchmark uses six.
    let is_base = |stem: &str| ORIGINALS.iter().any(|it| it.base.eq_ignore_ascii_case(stem));
    (kept || name.strip_suffix(".tpp").is_some_and(is_base)).then(|| name.to_owned())
}

fn inflated<'a>(mut stream: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let gzipped = stream.fill_buf()?.starts_with(GZIP_MAGIC);
    Ok(if gzipped { Box::new(MultiGzDecoder::new(stream)) } else { Box::new(stream) })
}

fn too_large() -> io::Error {
    let limit = MAX_ARCHIVE_BYTES >> 20;
    io::Error::other(format!(
        "it unpacks to more than the limit of {limit} MiB or {MAX_FILES} files"
    ))
}

struct Target<'a> {
    folder: &'a Path,
    bytes_left: u64,
    files_left: usize,
}

impl Target<'_> {
    fn copy_folder(&mut self, source: &Path) -> io::Result<()> {
        // Hidden folders are skipped: the one being filled is among them.
        let visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in WalkDir::new(source).sort_by_file_name().into_iter().filter_entry(visible) {
            let path = entry?.into_path();
            if kept_name(&path).is_some() && path.is_file() {
                self.copy(&path, File::open(&path)?)?;
            }
        }
        Ok(())
    }

    fn copy_zip(&mut self, file: BufReader<File>) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(file)?;
        for index in 0..archive.len() {
            let member = archive.by_index(index)?;
            if member.is_file() {
                let name = member.name()?.replace('\\', "/");
                self.copy(Path::new(&name), member)?;
            }
        }
        Ok(())
    }

    fn copy_tar(&mut self, stream: impl Read) -> io::Result<()> {
        let damaged = |_| io::Error::other("it is not a folder, a zip or a whole tar archive");
        let mut archive = tar::Archive::new(stream.take(MAX_ARCHIVE_BYTES));
        // Raw entries, because the others are read with their extension headers held in memory,
        // however large. TSPLIB's names are too short to need one.
        for member in archive.entries()?.raw(true) {
            let member = member.map_err(damaged)?;
            if member.raw_file_position().saturating_add(member.size()) > MAX_ARCHIVE_BYTES {
                return Err(too_large());
            }
            if member.header().entry_type().is_file() {
                let path = member.path()?.into_owned();
                self.copy(&path, member)?;
            }
        }
        Ok(())
    }

    fn copy(&mut self, path: &Path, content: impl Read) -> io::Result<()> {
        let Some(name) = kept_name(path) else { return Ok(()) };
        self.files_left = self.files_left.checked_sub(1).ok_or_else(too_large)?;
        let mut content = inflated(BufReader::new(content))?.take(self.bytes_left + 1);
        let written = io::copy(&mut content, &mut File::create(self.folder.join(name))?)?;
        self.bytes_left = self.bytes_left.checked_sub(written).ok_or_else(too_large)?;
        Ok(())
    }
}
