//! A file that is only a matrix, and how it is told from a few rows of places.

use unicode_normalization::UnicodeNormalization;

use super::border::{Border, READ_AS_COSTS, READ_AS_NAMES};
use super::form::{Form, Matrix};
use super::labels;
use super::square::Square;
use crate::counts::check_nodes;
use crate::fault::{Parsed, require};
use crate::limits::MAX_MATRIX_NODES;
use crate::names::{Names, counts_from};
use crate::scan::Field;

/// A square of numbers up to this size may as well be a table of places.
const SIZE_OF_A_TABLE: usize = 3;
const MAY_BE_PLACES: &str = "the numbers are read as a matrix of costs: if they are coordinates, \
                             put a header such as `x,y` above them";

pub(crate) struct Alone<'a> {
    /// What stands above the matrix.
    pub title: &'a str,
    pub names: Names,
    pub matrix: Matrix,
}

impl<'a> Alone<'a> {
    /// Reads a file as a matrix, unless its rows are more like those of places.
    pub fn find(content: &'a str, notes: &mut Vec<String>) -> Parsed<Option<Self>> {
        let Some(form) = Form::find(content)? else { return Ok(None) };
        let square = match &form {
            Form::Square(square) if !is_matrix(square)? => return Ok(None),
            Form::Square(square) if square.top.is_none() => square,
            _ => return Self::read(content, &form, notes).map(Some),
        };
        let mut own_notes = Vec::new();
        let alone = Self::read(content, &form, &mut own_notes)?;
        match Border::of(&alone.matrix.costs).filter(|_| square.side.is_none()) {
            Some(border) if border.counts() && !border.could_be_distances() => {
                notes.push(READ_AS_NAMES.to_owned());
                let form = Form::Square(labels::under_header(square.table.headed())?);
                return Self::read(content, &form, notes).map(Some);
            }
            Some(border) if border.is_doubtful() => own_notes.push(READ_AS_COSTS.to_owned()),
            _ if square.size() <= SIZE_OF_A_TABLE => own_notes.push(MAY_BE_PLACES.to_owned()),
            _ => {}
        }
        notes.append(&mut own_notes);
        Ok(Some(alone))
    }

    fn read(content: &'a str, form: &Form<'_>, notes: &mut Vec<String>) -> Parsed<Self> {
        let (title, line) = (&content[..form.table().title.len()], form.table().header.line);
        let names = match (form.names()?, form) {
            (None, Form::Square(square)) => {
                notes.push("the matrix has no names, so its rows are numbered from 1".to_owned());
                Names::numbered(square.size())
            }
            (names, _) => {
                Names::new(names.iter().flatten().map(|name| name.nfc().collect()).collect())
            }
        };
        check_nodes(names.len(), MAX_MATRIX_NODES, line)?;
        require!(names.len() > 0, line, "the matrix has no rows");
        let is_printable = |name: &String| !name.is_empty() && !name.contains(char::is_control);
        let cause = "a name is empty or holds a control character";
        require!(names.list().iter().all(is_printable), line, "{cause}");
        Ok(Self { title, matrix: form.read(&names, notes)?, names })
    }
}

/// Names on both sides make a matrix. Otherwise it takes a square, and as a few rows of places can
/// be one too, a small square needs a matrix's diagonal.
fn is_matrix(square: &Square<'_>) -> Parsed<bool> {
    let is_word = |label: &String| !Field::of(label).is_number();
    if let (Some(top), Some(side)) = (&square.top, &square.side) {
        let shared = Names::new(top.clone()).hits(side.iter().map(String::as_str));
        if 2 * shared > side.len() && (side.iter().any(is_word) || 2 * shared > top.len()) {
            return Ok(true);
        }
    }
    // Any two lines of different lengths are a triangle, and any column of words has no costs.
    let rows = square.table.sample(9);
    let is_scrap = rows.iter().filter(|row| row.numbers() > 0).count() + 1 < square.size().min(4)
        || (rows.len() < 3 && rows.iter().any(|row| row.len() != rows[0].len()));
    if !square.is_square() || square.size() < 2 || is_scrap {
        return Ok(false);
    }
    let counts = counts_from(rows.iter().map(|row| row.cell(row.start()).text)).is_some();
    let has_labels =
        square.top.is_some() || square.side.as_ref().is_some_and(|it| !it.iter().any(is_word));
    Ok(square.has_idle_diagonal()? || (square.size() > SIZE_OF_A_TABLE && !counts && !has_labels))
}
