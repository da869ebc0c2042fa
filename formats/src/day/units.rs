//! Units of measure, which must agree for each product, since a box is not a piece.

use std::collections::HashMap;

use super::headings::headed;
use crate::containers::Row;
use crate::fault::{Parsed, require};
use crate::heading::Heading;
use crate::names::name_key;
use crate::places::columns::Columns;
use crate::places::quantities::PIECES;

/// The first unit that each product is counted in.
#[derive(Default)]
pub struct Units(HashMap<usize, String>);

/// The column that says in what unit a row counts.
pub fn column(columns: &Columns<'_>) -> Option<usize> {
    let is_measure =
        |&it: &usize| Heading::new(columns.heading(it).text).words.concat() == "unitofmeasure";
    let is_unit = |&it: &usize| !columns.mostly(it, |cell| cell.is_number());
    headed(columns, &["uom", "unit", "einheit"])
        .into_iter()
        .chain((0..columns.len()).filter(is_measure))
        .find(is_unit)
}

impl Units {
    pub fn check(&mut self, product: usize, row: &Row, column: Option<usize>) -> Parsed<()> {
        let Some(cell) = column.map(|it| row.cell(it)).filter(|cell| !cell.is_blank()) else {
            return Ok(());
        };
        let unit = if cell.is_among(&PIECES) { "pieces".into() } else { name_key(cell.text) };
        let first = self.0.entry(product).or_insert_with(|| unit.clone());
        require!(
            *first == unit,
            row.line,
            "this row counts in {cell}, and another of its product in `{first}`: count all in one unit"
        );
        Ok(())
    }
}
