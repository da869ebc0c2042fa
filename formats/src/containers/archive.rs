//! The limits that a workbook keeps to, checked before anything is built from it.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::Event;
use zip::ZipArchive;

use crate::limits::MAX_WORKBOOK_BYTES;

/// The files in a workbook. It has a dozen, and a few more for each sheet or picture.
const MAX_PARTS: usize = 10_000;
/// What a parsed style takes, apart from its texts.
const STYLE_BYTES: u64 = 512;

/// Inflates every part and keeps none, since the sizes that an archive states may be false.
/// Returns whether the workbook asks to be calculated when it is opened.
pub(super) fn check(bytes: &[u8]) -> io::Result<bool> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    if archive.len() > MAX_PARTS {
        return Err(io::Error::other(format!("it has more than the limit of {MAX_PARTS} parts")));
    }
    let mut left = MAX_WORKBOOK_BYTES;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        let is_styles = part.name_raw().to_ascii_lowercase().ends_with(b"styles.xml");
        let mut size = io::copy(&mut part.by_ref().take(left + 1), &mut io::sink())?;
        drop(part);
        if is_styles && size <= left {
            size = size.max(parsed_styles(BufReader::new(archive.by_index(index)?))?);
        }
        left = left.checked_sub(size).ok_or_else(|| {
            let limit = MAX_WORKBOOK_BYTES >> 20;
            io::Error::other(format!("it unpacks to more than the limit of {limit} MiB"))
        })?;
    }
    let outline = archive.by_name("xl/workbook.xml").map(io::read_to_string);
    Ok(matches!(outline, Ok(Ok(xml)) if xml.contains(r#"fullCalcOnLoad="1""#)))
}

/// The bytes that the styles may take once parsed. Each gets its own copy of a font's name and of a
/// number format, so a short list can take a great many.
fn parsed_styles(part: impl BufRead) -> io::Result<u64> {
    let mut reader = quick_xml::Reader::from_reader(part);
    reader.config_mut().check_end_names = false;
    let (mut styles, mut longest, mut buffer) = (0, 0, Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(io::Error::other)? {
            Event::Eof => return Ok(styles * (STYLE_BYTES + longest)),
            Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                "xf" | "font" | "fill" | "border" => styles += 1,
                "styleSheet" => {}
                _ => longest = longest.max(tag.len() as u64),
            },
            Event::Text(text) => longest = longest.max(text.len() as u64),
            _ => {}
        }
    }
}
