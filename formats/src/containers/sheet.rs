//! Rows of typed cells, which is what every container of a table comes down to.

use std::ops::ControlFlow;

use csv::StringRecord;

use super::delimited;
use crate::cell::{Cell, Type};
use crate::fault::Parsed;
use crate::text::tidy;

/// The rows from which a table's form is judged: a title of 99 lines, and some more.
const HEAD_ROWS: usize = 130;
/// The bytes after which a head of a few rows takes no more.
const HEAD_BYTES: usize = 1 << 18;

/// A value of a table that is already in memory.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Text, which may spell a number. It is empty for an empty cell.
    Text(String),
    /// A number.
    Number(f64),
}

#[derive(Clone, Default)]
pub struct Row {
    /// Its line in a text, its number in a workbook, or its place in a list, from 1.
    pub line: usize,
    /// Whether it is a `#` comment, or a header that NumPy wrote as one. The `#` is taken off.
    pub is_comment: bool,
    pub(super) texts: StringRecord,
    /// The types of the first cells. The rest are text.
    types: Vec<Type>,
}

impl Row {
    pub fn new<'a>(line: usize, cells: impl IntoIterator<Item = Cell<'a>>) -> Self {
        let mut row = Self { line, ..Self::default() };
        cells.into_iter().for_each(|cell| row.push(cell.text, cell.kind));
        row
    }

    pub fn of_values(line: usize, values: impl IntoIterator<Item = Value>) -> Self {
        let mut row = Self::new(line, []);
        values.into_iter().for_each(|value| row.push_value(value));
        row
    }

    pub fn push(&mut self, text: &str, kind: Type) {
        if kind != Type::Text {
            self.types.resize(self.len(), Type::Text);
            self.types.push(kind);
        }
        self.texts.push_field(text);
    }

    pub fn push_value(&mut self, value: Value) {
        match value {
            Value::Text(text) => self.push(&tidy(&text).replace(['\n', '\0'], " "), Type::Text),
            Value::Number(number) => self.push(&number.to_string(), Type::Number),
        }
    }

    /// The cell in a column, trimmed. A short row's missing cells are empty.
    pub fn cell(&self, column: usize) -> Cell<'_> {
        let text = self.texts.get(column).unwrap_or_default().trim();
        Cell { line: self.line, text, kind: self.types.get(column).copied().unwrap_or_default() }
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = Cell<'_>> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// The cells that hold anything.
    pub fn filled(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.cells().filter(|cell| !cell.text.is_empty())
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    /// The column of the first cell that holds anything.
    pub fn start(&self) -> usize {
        self.cells().take_while(|cell| cell.text.is_empty()).count()
    }

    /// The column after the last cell that holds anything.
    pub fn end(&self) -> usize {
        self.len() - self.cells().rev().take_while(|cell| cell.text.is_empty()).count()
    }

    /// How many cells hold numbers.
    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| cell.is_finite()).count()
    }

    /// The cells as one line, with this delimiter between them.
    pub fn joined(&self, delimiter: char) -> String {
        Vec::from_iter(&self.texts).join(&delimiter.to_string())
    }

    pub fn bytes(&self) -> usize {
        self.texts.as_slice().len() + self.len()
    }
}

pub enum Sheet {
    /// Text is cut into rows anew for each pass, since the largest matrix has 25 million cells.
    Delimited(String, char),
    Typed(Vec<Row>),
}

impl Sheet {
    /// What parts the cells. Typed ones are pasted with tabs between them.
    pub fn delimiter(&self) -> char {
        if let Self::Delimited(_, delimiter) = self { *delimiter } else { '\t' }
    }

    /// Visits each row that holds anything, until told to stop.
    pub fn scan(&self, mut visit: impl FnMut(&Row) -> Parsed<ControlFlow<()>>) -> Parsed<()> {
        let rows = match self {
            Self::Delimited(text, delimiter) => return delimited::scan(text, *delimiter, visit),
            Self::Typed(rows) => rows,
        };
        for row in rows.iter().filter(|row| row.end() > 0) {
            if visit(row)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The first rows, and the fault of the next one if it cannot be read.
    pub fn head(&self) -> (Vec<Row>, Parsed<()>) {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        let outcome = self.scan(|row| {
            rows.push(row.clone());
            bytes += row.bytes();
            let is_enough = rows.len() == HEAD_ROWS || (bytes > HEAD_BYTES && rows.len() > 5);
            Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        (rows, outcome)
    }
}
