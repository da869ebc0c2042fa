//! A spreadsheet's export: a header row, perhaps under a title, and rows of cells.

use std::io::{Read, Take};

use csv::{ReaderBuilder, StringRecord};

use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::numbers::Reals;
use crate::formats::scan::Field;

pub(super) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// The lines searched for a header: more than any title takes.
const TITLE_LINES: usize = 100;
/// A row's cells are held at once. A row of the largest matrix takes an eighth of this.
const MAX_ROW_BYTES: u64 = 1 << 20;

pub(in crate::formats) struct Table<'a> {
    /// What stands above the header.
    pub title: &'a str,
    pub header: Row,
    delimiter: char,
    /// What stands below the header.
    body: &'a str,
}

pub(in crate::formats) struct Row {
    pub line: usize,
    cells: StringRecord,
}

impl Row {
    /// The cell in a column, trimmed. A short row's missing cells are empty.
    pub fn cell(&self, column: usize) -> Field<'_> {
        Field { line: self.line, text: self.cells.get(column).unwrap_or_default().trim() }
    }

    pub fn cells(&self) -> impl Iterator<Item = Field<'_>> {
        (0..self.cells.len()).map(|column| self.cell(column))
    }

    fn is_empty_from(&self, column: usize) -> bool {
        self.cells().skip(column).all(|cell| cell.text.is_empty())
    }

    /// Whether the row is blank or a `#` comment. A name may start with `#` too.
    fn is_idle(&self) -> bool {
        let first = self.cell(0).text;
        (first.is_empty() || first.starts_with('#')) && self.is_empty_from(1)
    }
}

fn reader(text: &str, delimiter: char) -> csv::Reader<Take<&[u8]>> {
    ReaderBuilder::new()
        .delimiter(delimiter as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes().take(MAX_ROW_BYTES))
}

impl<'a> Table<'a> {
    /// Finds the first line, and the delimiter, that make a header.
    pub fn find(content: &'a str, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let mut start = 0;
        for (line, text) in (1..=TITLE_LINES).zip(content.split_inclusive('\n')) {
            let (title, body) = (&content[..start], &content[start + text.len()..]);
            start += text.len();
            for delimiter in DELIMITERS.into_iter().filter(|&delimiter| text.contains(delimiter)) {
                let cells = reader(text, delimiter).records().next().and_then(Result::ok);
                let header = Row { line, cells: cells.unwrap_or_default() };
                if is_header(&header) {
                    return Some(Self { title, header, delimiter, body });
                }
            }
        }
        None
    }

    /// Visits each row that holds anything.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Parsed<()>) -> Parsed<()> {
        let mut line = self.header.line + 1;
        let mut reader = reader(self.body, self.delimiter);
        let mut row = Row { line, cells: StringRecord::new() };
        let mut first_width = None;
        let mut start = 0;
        loop {
            reader.get_mut().set_limit(MAX_ROW_BYTES);
            let more =
                reader.read_record(&mut row.cells).map_err(|error| Fault::at(line, error))?;
            require!(
                reader.get_ref().limit() > 0,
                line,
                "the row is longer than the limit of 1 MiB"
            );
            if !more {
                return Ok(());
            }
            let end = reader.position().byte() as usize;
            let source = self.body.get(start..end).unwrap_or_default();
            row.line = line + source.bytes().take_while(|&byte| byte == b'\n').count();
            (line, start) = (line + source.matches('\n').count(), end);
            require!(
                !source.trim().contains('\n') || source.matches('"').count().is_multiple_of(2),
                row.line,
                "a quotation mark opens a cell and is never closed"
            );
            if !row.is_idle() {
                self.check_width(&row, *first_width.get_or_insert(row.cells.len()))?;
                visit(&row)?;
            }
        }
    }

    /// Where semicolons part the cells, a point often parts the thousands.
    pub fn warn_of_points(&self, reals: &Reals) -> Option<String> {
        let number = reals.doubtful_point().filter(|_| self.delimiter == ';')?;
        Some(format!("the point in {number} is read as a decimal point, not as marking thousands"))
    }

    /// A row that is too wide has had a cell split in two, unless all rows are padded alike.
    fn check_width(&self, row: &Row, first_width: usize) -> Parsed<()> {
        let (width, columns) = (row.cells.len(), self.header.cells.len());
        let padded = width == first_width && row.is_empty_from(columns);
        require!(
            width <= columns || padded,
            row.line,
            "this row has {width} cells but the header has {columns}: put quotation marks round a \
             name or a number that holds {:?}",
            self.delimiter
        );
        Ok(())
    }
}
