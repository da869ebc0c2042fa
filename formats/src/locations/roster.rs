//! A table's places. Rows with one name are one place, which holds each row's product.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::sheet::Sheet;
use crate::counts::check_nodes;
use crate::fault::{Parsed, require};
use crate::names::{Names, name_key};
use ftsp_model::Point;

const ONE_PLACE: &str = "rows with one name are one place, with one stop";
const NAMESAKES: &str = "rows with one name and other coordinates are different places";

pub(super) struct Roster {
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
        sheet: &Sheet,
        column: Option<usize>,
        points: &[Point],
        has_families: bool,
        limit: usize,
        notes: &mut Vec<String>,
    ) -> Parsed<Self> {
        let (mut names, mut place_of, mut first_row) =
            (Vec::<String>::new(), Vec::new(), Vec::<usize>::new());
        let mut by_name = HashMap::new();
        let [mut unnamed, mut repeated, mut namesake] = [None, None, None];
        for (index, row) in sheet.rows.iter().enumerate() {
            let cell = row.cell(column.unwrap_or(usize::MAX));
            require!(
                !cell.text.contains(char::is_control),
                row.line,
                "{cell} holds a control character"
            );
            let mut name: String = match (column, cell.text) {
                (None, _) => (index + 1).to_string(),
                (_, "") => {
                    unnamed.get_or_insert_with(|| {
                        format!(
                            "a row with no name is named by its line, as `line {}` is",
                            row.line
                        )
                    });
                    format!("line {}", row.line)
                }
                // NumPy writes every column as `1.000e+00`.
                (_, text) if text.contains("0e+") && cell.count().is_ok() => {
                    cell.count()?.to_string()
                }
                (_, text) => text.nfc().collect(),
            };
            let mut place = *by_name.entry(name_key(&name)).or_insert(names.len());
            if let Some(&first) = first_row.get(place) {
                let line = sheet.rows[first].line;
                let example = || format!("as {cell} is on lines {line} and {}", row.line);
                if points.get(first) == points.get(index) {
                    repeated.get_or_insert_with(|| format!("{ONE_PLACE}, {}", example()));
                } else {
                    require!(
                        !has_families,
                        row.line,
                        "{cell} is already a name on line {line}, at other coordinates"
                    );
                    (name, place) = (format!("{name} (line {})", row.line), names.len());
                    namesake.get_or_insert_with(|| format!("{NAMESAKES}, {}", example()));
                }
            }
            if place == names.len() {
                check_nodes(place + 1, limit, row.line)?;
                names.push(name);
                first_row.push(index);
            }
            place_of.push(place);
        }
        notes.extend([unnamed, repeated, namesake].into_iter().flatten());
        Ok(Self { names: Names::new(names), place_of, first_row })
    }
}
