//! The columns that say where a table's places are, and the points in them.

use super::angles::{degrees, hemisphere, is_point, split_pair};
use super::roles::Role;
use super::sheet::Sheet;
use crate::doubts::look_like_degrees;
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::numbers::Reals;
use crate::scan::Field;
use crate::settings::Measure;
use crate::table::Row;
use ftsp_model::{Metric, Point};

const PLANE: [Role; 2] = [Role::X, Role::Y];
const GLOBE: [Role; 2] = [Role::Latitude, Role::Longitude];

pub(super) struct Coordinates {
    /// The columns of x and y, or of latitude and longitude. They are the same if it holds both.
    pub columns: [usize; 2],
    /// Whether they are a latitude and a longitude.
    pub are_degrees: bool,
    /// Whether a cell that holds both has the longitude first.
    reversed: bool,
}

impl Coordinates {
    /// There need be none if a matrix gives the costs.
    pub fn choose(
        sheet: &Sheet,
        measure: &Measure<'_>,
        notes: &mut Vec<String>,
    ) -> Parsed<Option<Self>> {
        let has_matrix = matches!(measure, Measure::Matrix(_));
        let candidates = |role| {
            // With a matrix they are only drawn, so a doubtful column must not be a reason to refuse.
            let holds_numbers = |&column: &usize| match has_matrix {
                true => sheet.column(column).all(|cell| degrees(cell).is_some()),
                false => sheet.mostly(column, |cell| degrees(cell).is_some()),
            };
            let columns = sheet.with_role(role).into_iter();
            Vec::from_iter(
                columns.filter(|column| sheet.is_plain(*column) || holds_numbers(column)),
            )
        };
        let [plane, globe] = [PLANE, GLOBE].map(|roles| roles.map(candidates));
        let best = |axes: &[Vec<usize>; 2]| Some([*axes[0].first()?, *axes[1].first()?]);
        let is_plain = |columns: [usize; 2]| columns.iter().all(|&column| sheet.is_plain(column));
        let are_degrees = match (best(&plane), best(&globe), measure) {
            (None, None, _) => return Self::in_one_cell(sheet, measure, notes),
            (Some(_), Some(_), Measure::Metric(metric)) => metric.is_on_globe(),
            (Some(_), Some(_), Measure::Aisles(_)) => false,
            (Some(xy), Some(angles), Measure::Matrix(_)) => !is_plain(xy) && is_plain(angles),
            (Some(xy), Some(angles), Measure::Unstated) => {
                let on_globe = is_plain(angles) || !is_plain(xy);
                let (taken, other) =
                    if on_globe { ("globe", "euclidean") } else { ("plane", "great-circle") };
                notes.push(format!(
                    "there are both `x`, `y` and `latitude`, `longitude`, and those of the {taken} \
                     are taken: for the others, write `distance: {other}` above the header"
                ));
                on_globe
            }
            (xy, ..) => xy.is_none(),
        };
        let (roles, axes) = if are_degrees { (GLOBE, globe) } else { (PLANE, plane) };
        notes.extend(
            roles.iter().zip(&axes).filter_map(|(&role, all)| sheet.note_choice(role, all[0], all)),
        );
        Ok(best(&axes).map(|columns| Self { columns, are_degrees, reversed: false }))
    }

    fn in_one_cell(
        sheet: &Sheet,
        measure: &Measure<'_>,
        notes: &mut Vec<String>,
    ) -> Parsed<Option<Self>> {
        let has_matrix = matches!(measure, Measure::Matrix(_));
        let holds_pairs = |&column: &usize| {
            // Under another heading, `3,5` may be one number, and `3/5` anything.
            let is_known = sheet.with_role(Role::Position).contains(&column);
            let is_pair = |cell: Field| {
                split_pair(cell).is_some() && (is_known || cell.text.contains(['.', '(', '°']))
            };
            if has_matrix {
                is_known && sheet.column(column).all(is_pair)
            } else {
                sheet.mostly(column, is_pair)
            }
        };
        let roles = [Some(Role::Position), Some(Role::Name), None];
        let all = Vec::from_iter(
            roles.into_iter().flat_map(|role| sheet.with_role(role)).filter(holds_pairs),
        );
        let Some(&column) = all.first() else {
            return if has_matrix { Ok(None) } else { Err(lack(sheet)) };
        };
        notes.extend(sheet.note_choice(Role::Position, column, &all));
        let pairs = sheet.column(column).filter_map(split_pair);
        let points = Vec::from_iter(
            pairs.clone().filter_map(|[a, b]| Some([degrees(a)?, degrees(b)?, 0.0])),
        );
        let heading = sheet.heading(column);
        let letters =
            Heading::new(heading.text).words.concat() + &heading.text.to_ascii_lowercase();
        let (latitude, longitude) =
            (letters.find("lat"), letters.find("lon").or(letters.find("lng")));
        let says_order = latitude.is_some() && longitude.is_some();
        let is_sure =
            says_order || letters.contains("gps") || pairs.clone().any(|it| !it[0].is_number());
        let are_degrees = match measure {
            Measure::Metric(metric) => metric.is_on_globe() || says_order,
            Measure::Aisles(_) => false,
            _ => is_sure || (!letters.starts_with("xy") && look_like_degrees(&points)),
        };
        let reversed = are_degrees
            && match says_order {
                true => longitude < latitude,
                false => {
                    sheet.column(column).any(is_point) || points.iter().any(|it| it[0].abs() > 90.0)
                }
            };
        notes.extend((!says_order).then(|| {
            let read = if !are_degrees {
                "x, y"
            } else if reversed {
                "longitude, latitude"
            } else {
                "latitude, longitude"
            };
            format!("{heading} is read as {read}: to choose, head it `lat lon`, `lon lat` or `x y`")
        }));
        Ok(Some(Self { columns: [column; 2], are_degrees, reversed }))
    }

    /// The unit that the headings give x and y.
    pub fn unit(&self, sheet: &Sheet, notes: &mut Vec<String>) -> Option<String> {
        let [x, y] = self.columns.map(|column| Heading::new(sheet.heading(column).text).unit);
        if let (Some(x), Some(y)) = (&x, &y)
            && x != y
        {
            notes.push(format!(
                "x is in {x} and y in {y}, but neither is converted: give both in one unit"
            ));
            return None;
        }
        x.or(y).filter(|_| !self.are_degrees)
    }

    /// A point for each row: x and y, or latitude and longitude.
    pub fn points(
        &self,
        sheet: &Sheet,
        delimiter: char,
        notes: &mut Vec<String>,
    ) -> Parsed<Vec<Point>> {
        let mut reals = Reals::default();
        let points = sheet
            .rows
            .iter()
            .map(|row| self.point(sheet, row, &mut reals))
            .collect::<Parsed<_>>()?;
        // No angle has thousands.
        if !self.are_degrees {
            reals.finish()?;
            notes.extend(reals.warn_of_points(delimiter != ','));
        }
        Ok(points)
    }

    fn point(&self, sheet: &Sheet, row: &Row, reals: &mut Reals) -> Parsed<Point> {
        let mut cells = self.columns.map(|column| row.cell(column));
        for (cell, column) in cells.iter().zip(self.columns) {
            require!(
                !cell.text.is_empty(),
                row.line,
                "the {} cell is empty",
                sheet.heading(column)
            );
        }
        if self.columns[0] == self.columns[1] {
            let cause =
                || Fault::at(row.line, format!("expected two coordinates, found {}", cells[0]));
            cells = split_pair(cells[0]).ok_or_else(cause)?;
            if self.reversed {
                cells.reverse();
            }
        }
        let [first, second] = cells;
        let crossed = matches!(hemisphere(first), Some('E' | 'W'))
            || matches!(hemisphere(second), Some('N' | 'S'));
        let mut read =
            |cell: Field| match degrees(cell).filter(|_| self.are_degrees && !cell.is_number()) {
                Some(angle) => Ok(angle),
                None => reals.coordinate(cell),
            };
        let point = [read(first)?, read(second)?, 0.0];
        require!(!crossed, row.line, "latitude {first} and longitude {second} are swapped");
        Ok(point)
    }
}

/// Refuses a latitude and a longitude that the metric cannot measure.
pub(super) fn check_globe(metric: Metric, point: Point, line: usize) -> Parsed<()> {
    let [latitude, longitude, _] = point;
    require!(
        metric.accepts(point),
        line,
        "latitude `{latitude:?}` and longitude `{longitude:?}` are not on the globe: are they swapped?"
    );
    Ok(())
}

/// What a table with no coordinates lacks.
fn lack(sheet: &Sheet) -> Fault {
    let has = |role| !sheet.with_role(role).is_empty();
    let line = sheet.header.line;
    for [first, second] in [PLANE, GLOBE] {
        let cause = match (has(first), has(second)) {
            (true, true) => format!(
                "the `{}` and `{}` columns do not hold numbers",
                first.heading(),
                second.heading()
            ),
            (false, false) => continue,
            (has_first, _) => {
                let [missing, present] =
                    if has_first { [second, first] } else { [first, second] }.map(Role::heading);
                format!("the header has no `{missing}` column to go with `{present}`")
            }
        };
        return Fault::at(line, cause);
    }
    let cause = "the header has no `x` and `y`, or `latitude` and `longitude`, and no line above \
                 it names a file or a sheet of costs, as `matrix: costs.csv` does";
    Fault::at(line, cause)
}
