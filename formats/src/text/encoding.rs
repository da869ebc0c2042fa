//! The encoding of a file that has no byte-order mark.

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The bytes searched for the zeros that betray UTF-16: a few lines' worth.
const SNIFFED_BYTES: usize = 1024;
/// The bytes from which a code page is guessed: more would only take longer.
const GUESSED_BYTES: usize = 1 << 16;

/// Our formats are mostly ASCII, so in UTF-16 most characters have a zero byte, on one side.
pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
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
