//! The one way from a file to text.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::fault::{Fault, Parsed};
use crate::{ReadError, bytes};

/// Reads a file in UTF-8 or in what its byte-order mark says, gzipped or not. Lines end in `\n`.
///
/// A file above `max_bytes`, packed or unpacked, is refused without being held in memory.
pub fn read_text(path: impl AsRef<Path>, max_bytes: u64) -> Result<String, ReadError> {
    let path = path.as_ref();
    let bytes = bytes::read(path, max_bytes).map_err(Fault::whole);
    bytes.and_then(|bytes| decode(&bytes, UTF_8)).map_err(|fault| fault.in_file(path, |_| ()))
}

/// The text in some bytes. A byte-order mark outranks `encoding`.
pub fn decode(bytes: &[u8], encoding: &'static Encoding) -> Parsed<String> {
    let (text, encoding, malformed) = encoding.decode(bytes);
    let flaw = text.find('\0').or_else(|| text.find('\u{fffd}').filter(|_| malformed));
    let Some(offset) = flaw else { return Ok(tidy(&text)) };
    let line = 1 + text[..offset].matches('\n').count();
    Err(Fault::at(line, format!("this is not text in {}: save it as UTF-8", encoding.name())))
}

/// Unifies line ends and spaces, and drops invisible marks, DOS's end of file among them.
pub fn tidy(text: &str) -> String {
    const CHANGES: [(&str, &str); 6] = [
        ("\r\n", "\n"),
        ("\r", "\n"),
        ("\u{a0}", " "),
        ("\u{202f}", " "),
        ("\u{feff}", ""),
        ("\u{200b}", ""),
    ];
    let change = |text: String, (old, new): (&str, &str)| {
        if text.contains(old) { text.replace(old, new) } else { text }
    };
    CHANGES.into_iter().fold(text.trim_end_matches('\x1a').to_owned(), change)
}
