//! Signs that straight lines in one plane are not the ways between a table's places.

use ftsp_model::Point;

use super::columns::Columns;
use super::coordinates::{Coordinates, plane_or_globe};
use super::{faces, unheaded};
use crate::Reading;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::heading::{Heading, length};
use crate::options::{Distance, Key};
use crate::roles::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    None,
    Some,
    Sure,
}

/// How much points look like degrees. Those are within the globe's bounds, have fractions, and
/// huddle far from the origin or span the world. People who lay out a plane put the origin near
/// their places. Where something else `suggests` a map, a few decimals are enough.
pub fn like_degrees(points: &[Point], suggests: bool) -> Likeness {
    // A geocoder that fails gives 0 and 0.
    let others = Vec::from_iter(points.iter().copied().filter(|point| point[..2] != [0.0; 2]));
    let is_precise = |point: &Point| {
        (100.0 * point[0]).fract().abs() > 1e-6 && (100.0 * point[1]).fract().abs() > 1e-6
    };
    if others.len() < points.len()
        && others.iter().any(is_precise)
        && like_degrees(&others, false) == Likeness::Sure
    {
        return Likeness::Some;
    }
    let range = |axis: usize| {
        let values = points.iter().map(|point| point[axis]);
        [values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)]
    };
    let ranges = [range(0), range(1)];
    let [first, second] = ranges.map(|[low, high]| low.abs().max(high.abs()));
    let span = ranges.map(|[low, high]| high - low).into_iter().fold(0.0, f64::max);
    let away = ranges.map(|[low, high]| low.max(-high)).into_iter().fold(0.0, f64::max);
    let values = || points.iter().flat_map(|point| &point[..2]);
    // Halves and quarters are a floor plan's.
    let have_decimals = |least: usize| {
        let decimals = |value: f64| value.to_string().split_once('.').map_or(0, |(_, it)| it.len());
        values().filter(|&&value| (4.0 * value).fract() != 0.0 && decimals(value) >= least).count()
            > points.len()
    };
    let (lesser, greater) = (first.min(second), first.max(second));
    let has_negatives = values().any(|&value| value < 0.0);
    let spans_the_world = lesser <= 75.0 && greater > 100.0 && has_negatives;
    let is_on_globe = points.len() > 1 && lesser <= 90.0 && (1.0..=180.0).contains(&greater);
    match away / span {
        _ if !is_on_globe || !have_decimals(1) => Likeness::None,
        3.0.. if have_decimals(2) => Likeness::Sure,
        5.0.. => Likeness::Some,
        2.0.. if have_decimals(2) => Likeness::Some,
        // A few random points are often that far from the origin.
        0.75.. if have_decimals(2) && (suggests || points.len() > 7 || has_negatives) => {
            Likeness::Some
        }
        _ if suggests && have_decimals(3) => Likeness::Some,
        _ if spans_the_world && have_decimals(2) => Likeness::Some,
        _ => Likeness::None,
    }
}

fn is_headed_level(columns: &Columns<'_>, column: usize) -> bool {
    Heading::new(columns.heading(column).text).mentions(&["level"])
}

/// The column that says on which shelf of its rack a place is.
pub fn level_column(columns: &Columns<'_>) -> Option<usize> {
    match columns.is_stated(Role::Level) {
        true => columns.with_role(Role::Level).pop(),
        false => {
            columns.with_role(Role::Floor).into_iter().find(|&it| is_headed_level(columns, it))
        }
    }
}

/// Refuses points that may be degrees, or that have heights, floors or racks between them.
pub fn check(columns: &Columns<'_>, coordinates: &Coordinates, points: &[Point]) -> Parsed<()> {
    let (distance, line) = (columns.table.options.distance, columns.header.line);
    if coordinates.are_degrees || coordinates.metric(columns).is_on_globe() {
        return Ok(());
    }
    let [x, y] = coordinates.columns;
    let is_length = coordinates.unit(columns).is_some_and(|unit| length(&unit).is_some());
    let may_be_degrees = distance.is_none() && x != y && !is_length && !columns.is_stated(Role::X);
    // On a map's grid, places are near each other and hundreds of kilometres from its origin.
    let north = points.iter().map(|point| point[1]).fold(0.0, f64::max);
    let is_far = |point: &Point| {
        point[..2] == [0.0; 2] || (point[0] > 1e5 && point[1] > 1e5 && point[1] > 0.9 * north)
    };
    let origin =
        points.iter().position(|point| point[..2] == [0.0; 2]).filter(|_| distance.is_none());
    if let Some(at) = origin.filter(|_| points.len() > 2 && points.iter().all(is_far)) {
        let cause = "0 and 0 are far from the other places, and may stand for missing coordinates";
        return Err(
            Fault::at(columns.rows[at].line, cause).ask(plane_or_globe().into_iter().skip(1))
        );
    }
    let is_proper_name = |cell: Cell| cell.text.len() > 2 && !cell.text.contains(char::is_numeric);
    let has_proper_names =
        columns.with_role(Role::Name).into_iter().any(|it| columns.mostly(it, is_proper_name));
    if may_be_degrees && like_degrees(points, has_proper_names) != Likeness::None {
        let [globe, plane] = plane_or_globe();
        let as_headed =
            !unheaded::has_no_headings(columns) && points.iter().all(|it| it[1].abs() <= 90.0);
        let globe =
            Reading { meaning: format!("{}, with x as the longitude", globe.meaning), ..globe };
        let by_column = unheaded::on_globe(columns, [x, y]).take(if as_headed {
            usize::from(points.iter().all(|it| it[0].abs() <= 90.0))
        } else {
            2
        });
        let readings = as_headed.then_some(globe).into_iter().chain(by_column).chain([plane]);
        return Err(Fault::at(line, "the coordinates look like degrees").ask(readings));
    }
    let varying = |role| {
        let all = columns.with_role(role).into_iter();
        all.filter(|&column| Some(column) != coordinates.z).find(|&column| columns.varies(column))
    };
    let in_aisles = distance == Some(Distance::Aisles);
    // In aisles, a level is a shelf, which takes no walking.
    let has_shelves = in_aisles || columns.table.options.floor.contains_key(&Key::LevelCost);
    let is_shelf = |&column: &usize| has_shelves && is_headed_level(columns, column);
    for role in [Role::Z, Role::Floor].into_iter().filter(|_| coordinates.z.is_none()) {
        if let Some(column) = varying(role).filter(|it| !is_shelf(it)) {
            let cause = format!(
                "the places differ in {}, and a `matrix` would have the true ways between them",
                columns.heading(column)
            );
            let in_space = Role::Z.reading(&columns.name(column), "for straight lines in space");
            let in_space =
                (!in_aisles && columns.cells(column).all(Cell::is_finite)).then_some(in_space);
            return Err(Fault::at(line, cause).ask(
                in_space.into_iter().chain([role.reading("none", "to lay them on one plan")]),
            ));
        }
    }
    if let Some(column) = varying(Role::Aisle).filter(|_| distance.is_none()) {
        let ys = || points.iter().map(|point| point[1]);
        let ends = format!("{} {}", ys().fold(0.0, f64::min), ys().fold(0.0, f64::max));
        let cause =
            format!("there is a column {}, but no cross-aisles are given", columns.heading(column));
        let walk = Reading::new(
            "cross-aisles",
            ends,
            "(with each y at which one can change aisles) to walk round the racks",
        );
        return Err(Fault::at(line, cause)
            .ask([walk].into_iter().chain(plane_or_globe().into_iter().skip(1))));
    }
    if in_aisles { faces::check(columns, points) } else { Ok(()) }
}
