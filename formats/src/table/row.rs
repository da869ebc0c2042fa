//! The cells of one row.

use csv::StringRecord;

use super::SPACE;
use crate::scan::Field;

#[derive(Clone, Default)]
pub(crate) struct Row {
    pub line: usize,
    pub(super) cells: StringRecord,
}

impl Row {
    pub fn new(line: usize, cells: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { line, cells: cells.into_iter().collect() }
    }

    /// The cell in a column, trimmed. A short row's missing cells are empty.
    pub fn cell(&self, column: usize) -> Field<'_> {
        Field { line: self.line, text: self.cells.get(column).unwrap_or_default().trim() }
    }

    pub fn cells(&self) -> impl Iterator<Item = Field<'_>> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The cells that hold anything.
    pub fn filled(&self) -> impl Iterator<Item = Field<'_>> + Clone {
        self.cells().filter(|cell| !cell.text.is_empty())
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The column of the first cell that holds anything.
    pub fn start(&self) -> usize {
        self.cells().take_while(|cell| cell.text.is_empty()).count()
    }

    /// The column after the last cell that holds anything.
    pub fn end(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).text.is_empty()).map_or(0, |at| at + 1)
    }

    /// How many cells hold numbers.
    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| cell.is_finite()).count()
    }

    /// Whether the row is blank, a `#` comment, Markdown's rule or fence, or TSPLIB's `EOF`. A name
    /// may start with `#` too.
    pub(super) fn is_idle(&self) -> bool {
        let first = self.cell(0).text;
        let is_remark = first.starts_with('#') || first.starts_with("```") || first == "EOF";
        let is_rule = |cell: Field| {
            cell.text.len() > 2 && cell.text.chars().all(|character| "-:+=".contains(character))
        };
        (is_remark && self.end() == 1) || self.filled().all(is_rule)
    }

    /// Splits a line at each delimiter. Spaces between quotation marks split nothing.
    pub(super) fn split(&mut self, text: &str, delimiter: char) {
        self.cells.clear();
        if delimiter != SPACE {
            return self.cells.extend(text.trim_end_matches('\n').split(delimiter));
        }
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let quoted = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
            let plain = || rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            let (word, after) = quoted.unwrap_or_else(plain);
            self.cells.push_field(word);
            rest = after.trim_start();
        }
    }

    /// Where spaces part the cells, `New York` makes a row too wide. This joins such words.
    pub(super) fn join_words(&mut self, width: usize) {
        let start = self.cells().take_while(|cell| cell.is_finite()).count();
        let words = self.cells().skip(start).take_while(|cell| !cell.is_finite()).count();
        let excess = self.len().saturating_sub(width);
        if (1..words).contains(&excess) {
            let mut cells: Vec<_> = self.cells.iter().collect();
            let name = cells[start..=start + excess].join(" ");
            cells.splice(start..=start + excess, [&*name]);
            *self = Self::new(self.line, cells);
        }
    }

    /// Turns the line breaks within cells into spaces.
    pub(super) fn join_lines(&mut self) {
        let join = |cell: &str| {
            let lines = cell.lines().map(str::trim).filter(|line| !line.is_empty());
            Vec::from_iter(lines).join(" ")
        };
        self.cells = self.cells.iter().map(join).collect();
    }
}
