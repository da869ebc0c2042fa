//! How a table of locations is measured: by a line above its header, or else by its columns.

use super::columns::{Column, Columns};
use super::table::{DELIMITERS, Table};
use crate::Metric;
use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::scan::{Field, is_padding};

const PLANE: [Column; 2] = [Column::X, Column::Y];
const GLOBE: [Column; 2] = [Column::Latitude, Column::Longitude];

pub(super) struct Distance<'a> {
    /// The file that holds the costs. Coordinates are then only for the picture.
    pub matrix: Option<&'a str>,
    pub metric: Metric,
    /// The columns of the coordinates. With a matrix there need be none.
    pub axes: Option<[Column; 2]>,
    /// Whether the file says how it is measured.
    pub stated: bool,
}

impl<'a> Distance<'a> {
    pub fn new(table: &Table<'a>, columns: &Columns) -> Parsed<Self> {
        let (metric, matrix) = settings(table.title)?;
        let stated = metric.is_some() || matrix.is_some();
        let [plane, globe] = [PLANE, GLOBE].map(|pair| pair.iter().any(|&c| columns.has(c)));
        require!(
            stated || !(plane && globe),
            table.header.line,
            "there are both `x`, `y` and `latitude`, `longitude`: choose with a line such as \
             `distance: great-circle` above the header"
        );
        let metric =
            metric.unwrap_or(if globe && !plane { Metric::GreatCircle } else { Metric::Euclidean });
        if matrix.is_some() && !plane && !globe {
            return Ok(Self { matrix, metric, axes: None, stated });
        }
        let axes = if metric.is_on_globe() { GLOBE } else { PLANE };
        columns.require(&axes, &format!("{metric} distances need"))?;
        Ok(Self { matrix, metric, axes: Some(axes), stated })
    }
}

/// Reads `distance: METRIC` or `matrix: FILE`, which a spreadsheet saves as two cells.
fn settings(title: &str) -> Parsed<(Option<Metric>, Option<&str>)> {
    let is_break = |c| DELIMITERS.contains(&c) || c == ':' || c == '=';
    let mut found = (None, None);
    for (line, text) in (1..).zip(title.lines()) {
        let Some((key, value)) = text.trim_start_matches(is_padding).split_once(is_break) else {
            continue;
        };
        let [key, value] = [key, value]
            .map(|text| Field { line, text: text.trim_matches(|c| is_padding(c) || is_break(c)) });
        let setting = match key.text.to_ascii_lowercase().as_str() {
            "distance" | "distances" | "metric" => {
                (Some(value.text.parse().map_err(|error| Fault::at(line, error))?), None)
            }
            "matrix" => (None, Some(value.text)),
            other => {
                let mistyped = !other.starts_with('#') && value.text.parse::<Metric>().is_ok();
                require!(!mistyped, line, "{key} is not a setting: write `distance`");
                continue;
            }
        };
        require!(
            matches!(found, (None, None)),
            line,
            "give one `distance` or `matrix` line, not two"
        );
        found = setting;
    }
    Ok(found)
}
