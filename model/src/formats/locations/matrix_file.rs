//! The file of costs that a table of locations names. Rows are origins and columns destinations.

use std::path::Path;

use super::roster::Roster;
use super::table::{Row, Table};
use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::grid::{self, Layout};
use crate::formats::numbers::Reals;
use crate::formats::scan::Block;
use crate::limits::MAX_FILE_BYTES;
use crate::read_text;

/// The costs between the roster's locations, in the order of its rows. It may add a note.
pub(super) fn read(path: &Path, roster: &Roster, notes: &mut Vec<String>) -> Parsed<Vec<f64>> {
    let content = read_text(path, MAX_FILE_BYTES)?.content;
    Ok(parse(&content, roster, notes).map_err(|fault| fault.in_file(path))?)
}

fn parse(content: &str, roster: &Roster, notes: &mut Vec<String>) -> Parsed<Vec<f64>> {
    // Names may be numbers. A header of them is told from a row of costs by its corner cell.
    let is_header = |row: &Row| {
        let names = row.cells().skip(1).filter(|cell| roster.row_of(cell.text).is_some());
        let bare = row.cells().count() == roster.len() && row.cells().all(|cell| cell.is_number());
        !bare && 2 * names.count() > roster.len()
    };
    let mut reals = Reals::default();
    let matrix = match Table::find(content, is_header) {
        Some(table) => {
            let matrix = with_names(&table, roster, &mut reals)?;
            notes.extend(table.warn_of_points(&reals));
            matrix
        }
        None => {
            let cause = "expected a header with the locations' names, or rows of numbers alone";
            let numbers = Block::new(content).below_title().ok_or_else(|| Fault::at(1, cause))?;
            grid::read(numbers, Layout::Full, roster.len(), &mut reals)?
        }
    };
    reals.finish()?;
    Ok(matrix)
}

/// Rows and columns may come in any order, and may include other locations.
fn with_names(table: &Table<'_>, roster: &Roster, reals: &mut Reals) -> Parsed<Vec<f64>> {
    let nodes = roster.len();
    let mut columns = vec![None; nodes];
    let origins = origins_column(&table.header, roster)?;
    for (column, name) in table.header.cells().enumerate().filter(|&(at, _)| at != origins) {
        if let Some(to) = roster.row_of(name.text) {
            require!(columns[to].replace(column).is_none(), name.line, "{name} has two columns");
        }
    }
    let columns = complete(columns, roster, "column", table.header.line)?;

    let mut rows = vec![None; nodes];
    let mut last_line = table.header.line;
    table.for_each_row(|row| {
        last_line = row.line;
        let origin = row.cell(origins);
        let Some(from) = roster.row_of(origin.text) else { return Ok(()) };
        let mut costs = vec![0.0; nodes];
        for (to, &column) in columns.iter().enumerate().filter(|&(to, _)| to != from) {
            let cell = row.cell(column);
            require!(!cell.text.is_empty(), row.line, "the cost to {} is missing", roster.name(to));
            costs[to] = reals.cost(cell, nodes)?;
        }
        require!(rows[from].replace(costs).is_none(), row.line, "{origin} has two rows");
        Ok(())
    })?;
    Ok(complete(rows, roster, "row", last_line)?.concat())
}

/// The column of the rows' names: the first, unless a location's costs stand there.
fn origins_column(header: &Row, roster: &Roster) -> Parsed<usize> {
    let places = Vec::from_iter(header.cells().map(|cell| roster.row_of(cell.text)));
    if places[0].is_none() || places[1..].contains(&places[0]) {
        return Ok(0);
    }
    let mut others = (0..places.len()).filter(|&column| places[column].is_none());
    let cause = "the first column must hold the rows' names, under an empty cell or `from/to`";
    others.next().filter(|_| others.next().is_none()).ok_or_else(|| Fault::at(header.line, cause))
}

/// Requires a row, or a column, for each location.
fn complete<T>(found: Vec<Option<T>>, roster: &Roster, kind: &str, line: usize) -> Parsed<Vec<T>> {
    let missing = |place| Fault::at(line, format!("there is no {kind} for {}", roster.name(place)));
    found.into_iter().enumerate().map(|(place, it)| it.ok_or_else(|| missing(place))).collect()
}
