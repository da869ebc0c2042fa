//! Text cut into rows.

use std::io::{Read, Take};

use csv::ReaderBuilder;

use super::{Row, SPACE};
use crate::fault::{Fault, Parsed, require};
use crate::scan::Field;

/// A row's cells are held at once. A row of the largest matrix takes an eighth of this.
const MAX_ROW_BYTES: u64 = 1 << 20;
const TOO_LONG: &str = "the row is longer than the limit of 1 MiB";
const NEVER_CLOSED: &str = "a quotation mark opens a cell and is never closed";

pub(super) struct Records<'a> {
    text: &'a str,
    delimiter: char,
    /// The parser, and the offset at which it took over. Making one takes as long as reading many
    /// rows, so there is none until a line has a quotation mark.
    reader: Option<(csv::Reader<Take<&'a [u8]>>, usize)>,
    /// The offset of what is still to be read, and the number of its line.
    pub offset: usize,
    pub line: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, line: usize, delimiter: char) -> Self {
        Self { text, delimiter, reader: None, offset: 0, line }
    }

    /// Reads the next row into `row`, and returns its text, unless there is none.
    pub fn read(&mut self, row: &mut Row) -> Parsed<Option<&'a str>> {
        let Some(end) = self.split(row)? else { return Ok(None) };
        let source = self.text.get(self.offset..end).unwrap_or_default();
        row.line = self.line + source.bytes().take_while(|&byte| byte == b'\n').count();
        (self.line, self.offset) = (self.line + source.matches('\n').count(), end);
        if source.trim().contains('\n') {
            let closed = source.matches('"').count().is_multiple_of(2);
            require!(closed && !self.swallows_a_row(row), row.line, "{NEVER_CLOSED}");
            row.join_lines();
        }
        Ok(Some(source))
    }

    /// Fills the row's cells, and returns the offset of its end.
    fn split(&mut self, row: &mut Row) -> Parsed<Option<usize>> {
        let (line, rest) = (self.line, &self.text[self.offset..]);
        if self.reader.is_none() {
            let Some(text) = rest.split_inclusive('\n').next() else { return Ok(None) };
            require!(text.len() as u64 <= MAX_ROW_BYTES, line, "{TOO_LONG}");
            if self.delimiter == SPACE || !text.contains('"') {
                row.split(text, self.delimiter);
                return Ok(Some(self.offset + text.len()));
            }
        }
        let (reader, start) = self.reader.get_or_insert_with(|| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(self.delimiter as u8).has_headers(false).flexible(true);
            (builder.from_reader(rest.as_bytes().take(MAX_ROW_BYTES)), self.offset)
        });
        reader.get_mut().set_limit(MAX_ROW_BYTES);
        let more = reader.read_record(&mut row.cells).map_err(|error| Fault::at(line, error))?;
        require!(reader.get_ref().limit() > 0, line, "{TOO_LONG}");
        Ok(more.then(|| *start + reader.position().byte() as usize))
    }

    /// Two stray quotation marks close each other, and make one cell of the rows between them. Its
    /// first line is then the rest of a row, with that row's numbers.
    fn swallows_a_row(&self, row: &Row) -> bool {
        row.cells.iter().enumerate().any(|(column, cell)| {
            cell.split_once('\n').is_some_and(|(first, _)| {
                let pieces = first.split(self.delimiter).map(|piece| Field::of(piece.trim()));
                column + pieces.clone().count() >= row.len()
                    && pieces.skip(1).filter(|piece| piece.is_finite()).count() >= 2
            })
        })
    }
}
