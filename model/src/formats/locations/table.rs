//! A spreadsheet's export: a header row, perhaps under a title, and rows of cells.

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::scan::Field;

pub(super) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// The lines searched for a header: more than any title takes.
const TITLE_LINES: usize = 100;
/// A line's cells are held at once. A row of the largest matrix takes an eighth of this.
const MAX_LINE_BYTES: usize = 1 << 20;

pub(in crate::formats) struct Table<'a> {
    /// What stands above the header.
    pub title: &'a str,
    pub header: Row,
    pub delimiter: char,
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
        Field { line: self.line, text: self.cells.get(column).unwrap_or_default() }
    }

    pub fn cells(&self) -> impl Iterator<Item = Field<'_>> {
        self.cells.iter().map(|text| Field { line: self.line, text })
    }

    /// Whether the row is blank or a `#` comment. A name may start with `#` too.
    fn is_idle(&self) -> bool {
        let first = self.cell(0).text;
        (first.is_empty() || first.starts_with('#')) && self.cells.iter().skip(1).all(str::is_empty)
    }
}

fn reader(text: &str, delimiter: char) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(delimiter as u8)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .from_reader(text.as_bytes())
}

impl<'a> Table<'a> {
    /// Finds the first line, and the delimiter, that make a header.
    pub fn find(content: &'a str, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let mut start = 0;
        for (line, text) in (1..=TITLE_LINES).zip(content.split_inclusive('\n')) {
            let (title, body) = (&content[..start], &content[start + text.len()..]);
            start += text.len();
            let usable =
                |&delimiter: &char| text.len() <= MAX_LINE_BYTES && text.contains(delimiter);
            for delimiter in DELIMITERS.into_iter().filter(usable) {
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
        if let Some(long) = self.body.lines().position(|text| text.len() > MAX_LINE_BYTES) {
            return Err(Fault::at(line + long, "the line is longer than the limit of 1 MiB"));
        }
        let mut reader = reader(self.body, self.delimiter);
        let mut row = Row { line, cells: StringRecord::new() };
        let mut first_width = None;
        let mut start = 0;
        while reader.read_record(&mut row.cells).map_err(|error| Fault::at(line, error))? {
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
        Ok(())
    }

    /// A row that is too wide has had a cell split in two, unless all rows are padded alike.
    fn check_width(&self, row: &Row, first_width: usize) -> Parsed<()> {
        let (width, columns) = (row.cells.len(), self.header.cells.len());
        let padded = width == first_width && row.cells.iter().skip(columns).all(str::is_empty);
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
