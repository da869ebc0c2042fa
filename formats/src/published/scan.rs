//! Lines and fields of the formats that are columns of numbers. Nothing here copies the text.

use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::read_error::excerpt;

/// The lines of a title that are read for options.
pub const TITLE_LINES: usize = 100;

/// Consecutive lines of a file.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    text: &'a str,
    /// The number of the line on which the block starts.
    pub first_line: usize,
    /// Whether commas stand between numbers, and so not within them.
    commas_separate: bool,
}

/// A line that is neither blank nor a `#` comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    commas_separate: bool,
}

/// What separates values in every file. Quotes are there for spreadsheets that quote each cell.
fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, ';' | '"')
}

/// What may pad a line or a header's value.
pub fn is_padding(character: char) -> bool {
    is_gap(character) || character == ','
}

impl<'a> Block<'a> {
    /// A whole file.
    pub fn new(text: &'a str) -> Self {
        let file = Self { text, first_line: 1, commas_separate: false };
        let commas_separate = text.contains(',') && file.lines().any(Line::is_comma_separated);
        Self { commas_separate, ..file }
    }

    pub fn lines(self) -> impl Iterator<Item = Line<'a>> + Clone {
        let Self { first_line, commas_separate, .. } = self;
        (first_line..)
            .zip(self.text.lines())
            .map(move |(number, text)| Line {
                number,
                text: text.trim_matches(is_padding),
                commas_separate,
            })
            .filter(|line| !line.text.is_empty() && !line.text.starts_with('#'))
    }

    pub fn fields(self) -> impl Iterator<Item = Cell<'a>> {
        self.lines().flat_map(Line::fields)
    }

    /// The number of the last line that holds anything.
    pub fn last_line(self) -> usize {
        self.lines().last().map_or(self.first_line, |line| line.number)
    }

    /// What follows a field of this block.
    pub fn after(self, field: Cell<'a>) -> Self {
        let text = &self.text[self.offset(field.text) + field.text.len()..];
        Self { text: text.trim_start_matches([' ', '\t', ':']), first_line: field.line, ..self }
    }

    /// The block from its first line that starts with two numbers. Anything above is a title.
    pub fn below_title(self) -> Option<Self> {
        let first = self.lines().find(|line| line.starts_with_numbers())?;
        Some(Self { text: &self.text[self.offset(first.text)..], first_line: first.number, ..self })
    }

    /// What precedes a line of this block.
    pub fn before(self, line: Line<'a>) -> Self {
        Self { text: &self.text[..self.offset(line.text)], ..self }
    }

    fn offset(self, part: &'a str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }
}

impl<'a> Line<'a> {
    pub fn fields(self) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.text
            .split(move |c| is_gap(c) || (self.commas_separate && c == ','))
            .filter(|text| !text.is_empty())
            .map(move |text| Cell::at(self.number, text))
    }

    /// The line's fields, which must be `N`, as `expected` describes them.
    pub fn exactly<const N: usize>(self, expected: &str) -> Parsed<[Cell<'a>; N]> {
        let fields: Vec<_> = self.fields().take(N + 1).collect();
        fields.try_into().map_err(|_| {
            Fault::at(self.number, format!("expected {expected}, found `{}`", excerpt(self.text)))
        })
    }

    pub fn starts_with_numbers(self) -> bool {
        self.fields().take(2).filter(|field| field.is_number()).count() == 2
    }

    /// Whether the line holds digits and nothing that a number cannot hold.
    fn is_numeric(self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
            && self.text.chars().all(|c| c.is_ascii_digit() || is_padding(c) || ".+-eE".contains(c))
    }

    /// Whether this reads like `1, 2` or `1,2,3`, which no decimal comma explains.
    fn is_comma_separated(self) -> bool {
        self.is_numeric()
            && (self.text.split(is_gap).any(|field| field.ends_with(','))
                || (!self.text.contains(is_gap) && self.text.matches(',').count() > 1))
    }
}
