//! The one way from a file to text, whichever program saved it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use crate::limits::MAX_FILE_BYTES;

/// How a gzip stream begins.
pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// How a zip archive begins, and so a wheel or a workbook.
pub(crate) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// The bytes searched for the zeros that betray UTF-16: a few lines' worth.
const SNIFFED_BYTES: usize = 1024;
/// The bytes from which a code page is guessed: more would only take longer.
const GUESSED_BYTES: usize = 1 << 16;
/// The characters of a file that a message quotes: enough to find the place.
const EXCERPT_CHARS: usize = 40;

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
#[non_exhaustive]
pub struct ReadError {
    /// The file.
    pub path: PathBuf,
    /// The line at fault, from 1, unless the whole file is.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl ReadError {
    /// Blames a file, or one of its lines.
    pub fn new(path: &Path, line: Option<usize>, cause: impl Display) -> Self {
        Self { path: path.to_owned(), line, cause: cause.to_string() }
    }
}

/// A decoded file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// The text, with no byte-order mark, and `\n` between lines.
    pub content: String,
    /// A warning for the user, when the encoding had to be guessed.
    pub note: Option<String>,
}

/// Reads a file in UTF-8, UTF-16 or a legacy code page, with any line ends, gzipped or not.
///
/// A file above [`MAX_FILE_BYTES`] is refused without being held in memory.
pub fn read(path: &Path) -> Result<Text, ReadError> {
    let bytes = load(path).and_then(decompress).map_err(|e| ReadError::new(path, None, e))?;
    if bytes.starts_with(ZIP_MAGIC) {
        let cause = "this is a zip archive or a workbook: unpack it, or save it as CSV";
        return Err(ReadError::new(path, None, cause));
    }
    let (marked, mark_length) = Encoding::for_bom(&bytes).unzip();
    let encoding = marked.unwrap_or_else(|| unmarked_encoding(&bytes));
    let (decoded, malformed) =
        encoding.decode_without_bom_handling(&bytes[mark_length.unwrap_or(0)..]);
    let content = tidy(&decoded);
    let line_of = |offset: usize| Some(1 + content[..offset].matches('\n').count());
    if content.contains('\0') {
        let cause = "this is not text in UTF-8, UTF-16 or a code page: it holds zero bytes";
        return Err(ReadError::new(path, None, cause));
    }
    if malformed {
        let line = content.find(char::REPLACEMENT_CHARACTER).and_then(line_of);
        return Err(ReadError::new(path, line, format!("this is not valid {}", encoding.name())));
    }
    let note = (![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding)).then(|| {
        let guess = encoding.name();
        format!(
            "the file is not Unicode and was read as {guess}: if names look wrong, save it as UTF-8"
        )
    });
    Ok(Text { content, note })
}

fn load(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    check_size(file.metadata()?.len())?;
    // A pipe states no length, so the read is bounded as well.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

/// Inflates twice, first only to count, so that an oversized stream takes no memory.
fn decompress(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    let stream = || MultiGzDecoder::new(bytes.as_slice()).take(MAX_FILE_BYTES + 1);
    let size = io::copy(&mut stream(), &mut io::sink())
        .map_err(|e| io::Error::other(format!("the gzip data is damaged or cut short ({e})")))?;
    check_size(size)?;
    let mut inflated = Vec::with_capacity(size as usize);
    stream().read_to_end(&mut inflated)?;
    Ok(inflated)
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(io::Error::other(format!("the file holds more than the limit of {limit} MiB")));
    }
    Ok(())
}

/// Our formats are mostly ASCII, so in UTF-16 most characters have a zero byte, on one side.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes[..bytes.len().min(SNIFFED_BYTES)].chunks_exact(2);
    let mostly_zero =
        |side: usize| 2 * pairs.clone().filter(|p| p[side] == 0).count() > pairs.len();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        guess_code_page(bytes)
    }
}

/// Text in a code page rarely forms valid UTF-8 by chance. If most does, the rest is damage.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().len() - chunk.valid().chars().count();
        broken += chunk.invalid().len();
    }
    broken == 0 || sound > 2 * broken
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let first_line = bytes[..Encoding::ascii_valid_up_to(bytes)].iter().rposition(|&b| b == b'\n');
    let sample = &bytes[first_line.unwrap_or(0)..];
    let mut detector = EncodingDetector::new();
    detector.feed(&sample[..sample.len().min(GUESSED_BYTES)], sample.len() <= GUESSED_BYTES);
    detector.guess(None, false)
}

/// Unifies line ends and spaces, and drops invisible marks, DOS's end of file among them.
fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len());
    let mut previous = ' ';
    for character in text.trim_end_matches('\x1a').chars() {
        match character {
            '\n' if previous == '\r' => {}
            '\r' => tidied.push('\n'),
            '\u{a0}' => tidied.push(' '),
            '\u{feff}' | '\u{200b}' => {}
            _ => tidied.push(character),
        }
        previous = character;
    }
    tidied
}

/// The start of some text from a file, safe to print in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(EXCERPT_CHARS).collect();
    if characters.next().is_some() { start + "…" } else { start }
}
