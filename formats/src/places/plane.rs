//! Signs that straight lines in one plane are not the ways between a table's places.

use ftsp_model::Point;

use super::columns::Columns;
use super::coordinates::{Coordinates, plane_or_globe};
use super::unheaded;
use crate::Reading;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::heading::{Heading, length};
use crate::options::Distance;
use crate::roles::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    None,
    Some,
    Sure,
}

/// How much points look like degrees. Those are within the globe's bounds, have fractions, and
/// huddle far from the origin or span the world. People who lay out a plane put the origin near
/// their places.
pub fn like_degrees(points: &[Point]) -> Likeness {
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
    let spans_the_world = lesser <= 75.0 && greater > 100.0 && values().any(|&value| value < 0.0);
    let is_on_globe = points.len() > 1 && lesser <= 90.0 && (1.0..=180.0).contains(&greater);
    match away / span {
        _ if !is_on_globe || !have_decimals(1) => Likeness::None,
        3.0.. if have_decimals(2) => Likeness::Sure,
        2.0.. => Likeness::Some,
        0.75.. if have_decimals(2) => Likeness::Some,
        0.5.. if have_decimals(4) => Likeness::Some,
        _ if spans_the_world && have_decimals(2) => Likeness::Some,
        _ => Likeness::None,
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
    if may_be_degrees && like_degrees(points) != Likeness::None {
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
    let is_shelf = |&column: &usize| {
        in_aisles && Heading::new(columns.heading(column).text).mentions(&["level"])
    };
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
    Ok(())
}
