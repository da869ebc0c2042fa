//! The one way from a file to text, whichever program saved it.

mod bytes;
mod encoding;

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::ReadError;

/// How a gzip stream begins.
pub const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// How a zip archive begins, and so a wheel or a workbook.
pub const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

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
/// A file above `max_bytes`, packed or unpacked, is refused without being held in memory.
pub fn read_text(path: impl AsRef<Path>, max_bytes: u64) -> Result<Text, ReadError> {
    let path = path.as_ref();
    decode(&read_bytes(path, max_bytes)?, path)
}

/// A file's bytes, gunzipped if need be.
pub(crate) fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, ReadError> {
    bytes::read(path, max_bytes).map_err(|error| ReadError::new(path, None, error))
}

/// The text in the bytes of the file at `path`.
pub(crate) fn decode(bytes: &[u8], path: &Path) -> Result<Text, ReadError> {
    if bytes.starts_with(ZIP_MAGIC) {
        let cause = "this is a zip archive or a workbook: unpack it, or save it as CSV";
        return Err(ReadError::new(path, None, cause));
    }
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let encoding = marked.unwrap_or_else(|| encoding::guess(bytes));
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

/// Unifies line ends and spaces, and drops invisible marks, DOS's end of file among them.
pub(crate) fn tidy(text: &str) -> String {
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
