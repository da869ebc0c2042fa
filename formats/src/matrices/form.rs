//! The two ways in which a file gives costs: in rows and columns, or in a row for each leg.

use super::legs::Legs;
use super::square::Square;
use super::{gaps, labels};
use crate::fault::Parsed;
use crate::heading::Heading;
use crate::names::Names;
use crate::settings::is_setting;
use crate::table::Table;

/// Costs row by row, in the order of some places. A leg that does not exist is infinite.
pub(crate) struct Matrix {
    pub costs: Vec<f64>,
    pub unit: Option<String>,
}

pub(super) enum Form<'a> {
    Square(Square<'a>),
    Legs(Legs<'a>),
}

impl<'a> Form<'a> {
    /// The form of a file, judged with no table to go by.
    pub fn find(content: &'a str) -> Parsed<Option<Self>> {
        if let Some(legs) = Legs::find(content) {
            return Ok(Some(Self::Legs(legs)));
        }
        let has_names = |table: &Table| labels::column_of_words(table).is_some();
        if let Some(table) = Table::candidates(content).find(has_names) {
            return Ok(Some(Self::Square(labels::under_header(table)?)));
        }
        let Some((table, above)) = Table::sniff(content, is_setting) else { return Ok(None) };
        Ok(Some(match Legs::guess(&table) {
            Some(legs) => Self::Legs(legs),
            None => Self::Square(labels::in_numbers(table, above)?),
        }))
    }

    pub fn table(&self) -> &Table<'a> {
        match self {
            Self::Square(square) => &square.table,
            Self::Legs(legs) => &legs.table,
        }
    }

    pub fn names(&self) -> Parsed<Option<Vec<String>>> {
        match self {
            Self::Square(square) => Ok(square.names()),
            Self::Legs(legs) => legs.names().map(Some),
        }
    }

    pub fn read(&self, names: &Names, notes: &mut Vec<String>) -> Parsed<Matrix> {
        let (mut costs, unit) = match self {
            Self::Legs(legs) => (legs.costs(names, notes)?, legs.unit()),
            Self::Square(square) => {
                let header = &square.table.header;
                let corner = header.cell(header.start());
                let heading = Heading::new(corner.text);
                notes.extend((heading.words == ["to", "from"]).then(|| {
                    format!(
                        "rows are origins, though the corner says {corner}: if they are \
                         destinations, transpose the matrix"
                    )
                }));
                (
                    square.costs(names, notes)?,
                    heading.unit.filter(|_| names.find(corner.text).is_none()),
                )
            }
        };
        gaps::settle(&mut costs, names, notes);
        Ok(Matrix { costs, unit })
    }
}

/// The names that a file gives its places, if it is a matrix and has any.
pub(crate) fn names_in(content: &str) -> Option<Vec<String>> {
    Form::find(content).ok()??.names().ok()?
}
