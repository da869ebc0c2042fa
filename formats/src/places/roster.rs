//! A table's places. Rows with one name are one place, which holds each row's product.

use std::collections::HashMap;

use ftsp_model::Point;
use unicode_normalization::UnicodeNormalization;

use super::columns::Columns;
use crate::fault::{Parsed, require};
use crate::limits::check_nodes;
use crate::names::{Names, name_key};

pub struct Roster {
    pub names: Names,
    /// Each row's place.
    pub place_of: Vec<usize>,
    /// Each place's first row.
    pub first_row: Vec<usize>,
}

impl Roster {
    /// `points` has one for each row, or none. Where the table `has_families`, a name at two points
    /// is a mistake. Otherwise it is as likely two towns, or two branches of a shop.
    pub fn new(
        columns: &Columns<'_>,
        column: Option<usize>,
        points: &[Point],
        has_families: bool,
        limit: usize,
    ) -> Parsed<Self> {
        let (mut names, mut place_of, mut first_row) =
            (Vec::new(), Vec::new(), Vec::<usize>::new());
        let mut by_name = HashMap::new();
        for (index, row) in columns.rows.iter().enumerate() {
            let cell = row.cell(column.unwrap_or(usize::MAX)).known()?;
            require!(
                !cell.text.contains(char::is_control),
                row.line,
                "{cell} holds a control character"
            );
            let mut name: String = match (column, cell.text) {
                (None, _) => (index + 1).to_string(),
                (_, "") => format!("line {}", row.line),
                // NumPy writes every column as `1.000e+00`.
                (_, text) if text.contains("0e+") && cell.count().is_ok() => {
                    cell.count()?.to_string()
                }
                (_, text) => text.nfc().collect(),
            };
            let mut place = *by_name.entry(name_key(&name)).or_insert(names.len());
            if let Some(&first) =
                first_row.get(place).filter(|&&it| points.get(it) != points.get(index))
            {
                let line = columns.rows[first].line;
                require!(
                    !has_families,
                    row.line,
                    "{cell} is already a name on line {line}, at other coordinates"
                );
                (name, place) = (format!("{name} (line {})", row.line), names.len());
            }
            if place == names.len() {
                check_nodes(place + 1, limit, row.line)?;
                names.push(name);
                first_row.push(index);
            }
            place_of.push(place);
        }
        Ok(Self { names: Names::new(names), place_of, first_row })
    }
}
