//! Which column of a table of locations holds what.

use super::table::Row;
use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::scan::Field;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    Family,
    Demand,
    Depot,
    X,
    Y,
    Latitude,
    Longitude,
}

/// Each column's headings, the usual one first.
const HEADINGS: [(Column, &[&str]); 8] = [
    (Column::Name, &["name", "location"]),
    (Column::Family, &["family"]),
    (Column::Demand, &["demand", "visits"]),
    (Column::Depot, &["depot"]),
    (Column::X, &["x"]),
    (Column::Y, &["y"]),
    (Column::Latitude, &["latitude", "lat"]),
    (Column::Longitude, &["longitude", "lon", "long", "lng"]),
];
/// A line with this many known headings is a header, even if it lacks some that are needed.
const HEADINGS_OF_A_HEADER: usize = 3;

impl Column {
    /// A unit in brackets, as in `x (m)`, is no part of a heading.
    fn headed(cell: Field<'_>) -> Option<Self> {
        let heading = cell.text.split(['(', '[']).next()?.trim().to_ascii_lowercase();
        HEADINGS
            .iter()
            .find(|(_, headings)| headings.contains(&&*heading))
            .map(|&(column, _)| column)
    }

    fn heading(self) -> &'static str {
        HEADINGS[self as usize].1[0]
    }
}

pub(super) fn is_header(row: &Row) -> bool {
    row.cells().filter_map(Column::headed).count() >= HEADINGS_OF_A_HEADER
}

pub(super) struct Columns {
    positions: [Option<usize>; HEADINGS.len()],
    line: usize,
    /// The headings that mean nothing to us, quoted.
    pub unused: Vec<String>,
}

impl Columns {
    pub fn new(header: &Row) -> Parsed<Self> {
        let mut columns = Self { positions: Default::default(), line: header.line, unused: vec![] };
        for (position, cell) in header.cells().enumerate().filter(|(_, c)| !c.text.is_empty()) {
            match Column::headed(cell) {
                Some(column) => require!(
                    columns.positions[column as usize].replace(position).is_none(),
                    header.line,
                    "{cell} is a second `{}` column",
                    column.heading()
                ),
                None => columns.unused.push(cell.to_string()),
            }
        }
        columns.require(&[Column::Name, Column::Family, Column::Demand], "every instance needs")?;
        Ok(columns)
    }

    pub fn has(&self, column: Column) -> bool {
        self.positions[column as usize].is_some()
    }

    pub fn require(&self, needed: &[Column], reason: &str) -> Parsed<()> {
        needed.iter().find(|&&column| !self.has(column)).map_or(Ok(()), |missing| {
            let cause = format!("the header has no `{}` column, which {reason}", missing.heading());
            Err(Fault::at(self.line, cause))
        })
    }

    /// A row's cell in a column: empty, if there is no such column.
    pub fn cell<'a>(&self, row: &'a Row, column: Column) -> Field<'a> {
        row.cell(self.positions[column as usize].unwrap_or(usize::MAX))
    }

    /// The same, where it may not be empty.
    pub fn filled<'a>(&self, row: &'a Row, column: Column) -> Parsed<Field<'a>> {
        let cell = self.cell(row, column);
        require!(!cell.text.is_empty(), row.line, "the `{}` cell is empty", column.heading());
        require!(
            !cell.text.contains(char::is_control),
            row.line,
            "{cell} holds a control character"
        );
        Ok(cell)
    }
}
