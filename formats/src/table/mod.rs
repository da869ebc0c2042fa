//! A spreadsheet's export: a header row, perhaps under a title, and rows of cells.

mod records;
mod row;
mod sniff;

use std::ops::ControlFlow;

use super::fault::{Parsed, require};
use records::Records;
pub(super) use row::Row;

/// What may part the cells, besides spaces.
pub(super) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// The delimiter that stands for any run of white space.
pub(super) const SPACE: char = ' ';
/// The lines searched for a header: more than any title takes.
pub(super) const TITLE_LINES: usize = 100;
/// The cells after which a sample takes no more rows.
const SAMPLED_CELLS: usize = 100_000;

#[derive(Clone)]
pub(super) struct Table<'a> {
    /// What stands above the header.
    pub title: &'a str,
    pub header: Row,
    pub delimiter: char,
    /// What stands below the title.
    text: &'a str,
    /// The offset in `text` of what stands below the header, and the number of its first line.
    body: (usize, usize),
}

impl<'a> Table<'a> {
    /// Each line at the top of a file, under each delimiter, as if it were the header.
    pub fn candidates(content: &'a str) -> impl Iterator<Item = Self> {
        lines(content).flat_map(move |(start, line, text)| {
            let fits = move |&delimiter: &char| {
                // A table may have one column, and a heading may have several lines.
                text.contains(delimiter) || delimiter == ',' || text.matches('"').count() % 2 == 1
            };
            let delimiters = DELIMITERS.into_iter().chain([SPACE]).filter(fits);
            delimiters.filter_map(move |delimiter| Self::at(content, start, line, delimiter))
        })
    }

    /// The table whose header is the line that starts at an offset.
    fn at(content: &'a str, start: usize, line: usize, delimiter: char) -> Option<Self> {
        let (title, text) = content.split_at(start);
        let (mut records, mut header) = (Records::new(text, line, delimiter), Row::default());
        records.read(&mut header).ok()??;
        // NumPy writes a header as a comment.
        if let Some(first) = header.cells.get(0).filter(|_| text.starts_with("# ")) {
            let first = first.strip_prefix("# ").filter(|_| delimiter != SPACE);
            header = Row::new(line, first.into_iter().chain(header.cells.iter().skip(1)));
        }
        Some(Self { title, header, delimiter, text, body: (records.offset, records.line) })
    }

    /// Whether the header is written as a comment.
    pub fn is_commented(&self) -> bool {
        self.text.starts_with("# ")
    }

    /// The same table, with its header taken for its first row.
    pub fn headless(&self) -> Self {
        let line = self.header.line;
        Self { header: Row::new(line, [""; 0]), body: (0, line), ..*self }
    }

    /// The same table, with its first line taken for its header.
    pub fn headed(&self) -> Self {
        let headed = Self::at(self.text, 0, self.header.line, self.delimiter);
        Self { title: self.title, ..headed.unwrap_or_else(|| self.clone()) }
    }

    /// Visits each row that holds anything, however wide, until told to stop.
    fn scan(&self, mut visit: impl FnMut(&mut Row) -> Parsed<ControlFlow<()>>) -> Parsed<()> {
        let (offset, line) = self.body;
        let mut records = Records::new(&self.text[offset..], line, self.delimiter);
        let mut row = Row::default();
        while let Some(source) = records.read(&mut row)? {
            let comment = self.delimiter == SPACE && source.trim_start().starts_with("# ");
            if !comment && !row.is_idle() && visit(&mut row)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Visits each row that holds anything, however wide.
    pub fn for_each_ragged_row(&self, mut visit: impl FnMut(&Row) -> Parsed<()>) -> Parsed<()> {
        self.scan(|row| visit(row).map(ControlFlow::Continue))
    }

    /// Visits each row that holds anything, and refuses one that is wider than the header.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Parsed<()>) -> Parsed<()> {
        let mut first_width = None;
        self.scan(|row| {
            self.fit(row);
            self.check_width(row, *first_width.get_or_insert(row.len()))?;
            visit(row).map(ControlFlow::Continue)
        })
    }

    /// The first rows, up to any that cannot be read.
    pub fn sample(&self, most: usize) -> Vec<Row> {
        let (mut rows, mut cells) = (Vec::new(), 0);
        let _ = self.scan(|row| {
            self.fit(row);
            rows.push(row.clone());
            cells += row.len();
            let goes_on = rows.len() < most && cells < SAMPLED_CELLS;
            Ok(if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        rows
    }

    /// A column's cells, if they are at most so many and all pass a test.
    pub fn column(
        &self,
        column: usize,
        most: usize,
        holds: impl Fn(&str) -> bool,
    ) -> Option<Vec<String>> {
        let (mut cells, mut passes) = (Vec::new(), true);
        let scanned = self.scan(|row| {
            passes = cells.len() < most && holds(row.cell(column).text);
            cells.push(row.cell(column).text.to_owned());
            Ok(if passes { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        (passes && scanned.is_ok()).then_some(cells)
    }

    fn fit(&self, row: &mut Row) {
        if self.delimiter == SPACE && self.header.len() > 0 {
            row.join_words(self.header.len());
        }
    }

    /// A row that is too wide has had a cell split in two, unless all rows are padded alike.
    fn check_width(&self, row: &Row, first_width: usize) -> Parsed<()> {
        let (width, columns) = (row.len(), self.header.len());
        let padded = width == first_width && row.end() <= columns;
        require!(
            width <= columns || padded,
            row.line,
            "this row has {width} cells but the header has {columns}: put quotation marks round a \
             name or a number that holds {:?}",
            self.delimiter
        );
        // Where spaces part the cells, nothing shows which cell of a short row is the empty one.
        require!(
            self.delimiter != SPACE || width + 1 >= columns,
            row.line,
            "this row has {width} cells but the header has {columns}"
        );
        Ok(())
    }
}

/// The offset, number and text of each line that may be a header.
fn lines(content: &str) -> impl Iterator<Item = (usize, usize, &str)> {
    let mut end = 0;
    let lines = (1..=TITLE_LINES).zip(content.split_inclusive('\n')).map(move |(line, text)| {
        end += text.len();
        (end - text.len(), line, text)
    });
    lines.filter(|(_, _, text)| !text.trim().is_empty())
}
