//! Two coordinates in one cell: whether they are degrees, and in which order.

use ftsp_model::Point;

use super::angles::{degrees, hemisphere, is_point, split_pair};
use super::columns::Columns;
use super::coordinates::{Coordinates, plane_or_globe};
use super::plane::{Likeness, like_degrees};
use super::unheaded;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::heading::{Heading, length};
use crate::roles::Role;

pub const ROLES: [Role; 3] = [Role::LatLon, Role::LonLat, Role::Position];

/// The one column of pairs.
fn column(columns: &Columns<'_>) -> Parsed<usize> {
    if let Some(stated) = ROLES
        .into_iter()
        .filter(|&it| columns.is_stated(it))
        .find_map(|it| columns.with_role(it).pop())
    {
        return Ok(stated);
    }
    let mut all = columns.with_role(Role::Position);
    all.retain(|&column| columns.mostly(column, |cell| split_pair(cell).is_some()));
    if all.is_empty() {
        // Under another heading, `3,5` may be one number, and `3/5` anything.
        let is_pair = |cell: Cell| {
            cell.text.contains(['.', '(', '°']) && !cell.is_number() && split_pair(cell).is_some()
        };
        let others = columns.with_role(Role::Name).into_iter().chain(columns.unknown());
        all.extend(others.filter(|&column| columns.mostly(column, is_pair)));
    }
    columns.only(Role::Position, all)?.ok_or_else(|| unheaded::lack(columns))
}

pub fn choose(columns: &Columns<'_>) -> Parsed<Coordinates> {
    let column = column(columns)?;
    let as_degrees =
        |is_north_first| Ok(Coordinates::new(columns, [column; 2], true, is_north_first));
    if let Some(role) = ROLES[..2].iter().find(|&&role| !columns.with_role(role).is_empty()) {
        return as_degrees(*role == Role::LatLon);
    }
    let (heading, options) = (columns.heading(column), &columns.table.options);
    let letters = Heading::new(heading.text).words.concat() + &heading.text.to_ascii_lowercase();
    let (latitude, longitude) = (letters.find("lat"), letters.find("lon").or(letters.find("lng")));
    let is_text_of_points = columns.cells(column).any(is_point);
    let is_gps = letters.contains("gps")
        && !is_text_of_points
        && !columns.cells(column).any(|it| it.text.starts_with('['));
    let headed =
        latitude.zip(longitude).map(|(north, east)| north < east).or(is_gps.then_some(true));
    let pairs = || columns.cells(column).filter_map(split_pair);
    let lettered = pairs()
        .find(|pair| !pair[0].is_number())
        .map(|pair| !matches!(hemisphere(pair[0]), Some('E' | 'W')));
    let points =
        Vec::from_iter(pairs().filter_map(|[a, b]| Some::<Point>([degrees(a)?, degrees(b)?, 0.0])));
    // Well-known text has the longitude first, and a latitude stays within 90.
    let mut orders = [true, false].to_vec();
    orders.retain(|&is_north_first| {
        points.iter().all(|point| point[usize::from(!is_north_first)].abs() <= 90.0)
    });
    match (lettered, headed) {
        (Some(order), _) => return as_degrees(order),
        (_, Some(true)) if is_text_of_points && orders.len() > 1 => {}
        (_, Some(order)) => return as_degrees(order && !is_text_of_points),
        _ => orders.retain(|&is_north_first| !(is_north_first && is_text_of_points)),
    }
    let is_length = letters.starts_with("xy")
        || Heading::new(heading.text).unit.is_some_and(|it| length(&it).is_some());
    let likeness = match options.distance {
        _ if options.metric().is_some_and(|it| it.is_on_globe()) || headed.is_some() => {
            Likeness::Sure
        }
        None if !is_length => like_degrees(&points, true),
        _ => Likeness::None,
    };
    match (likeness, &orders[..]) {
        (Likeness::None, _) => Ok(Coordinates::new(columns, [column; 2], false, false)),
        (Likeness::Sure, [] | [_]) => as_degrees(orders == [true]),
        _ => {
            let reading = |&is_north_first: &bool| match is_north_first {
                true => Role::LatLon.reading(&columns.name(column), "for latitude and longitude"),
                false => Role::LonLat.reading(&columns.name(column), "for longitude and latitude"),
            };
            let plane = plane_or_globe().into_iter().skip(1).filter(|_| headed.is_none());
            let cause = format!("nothing settles what the pairs under {heading} are");
            Err(Fault::at(heading.line, cause).ask(orders.iter().map(reading).chain(plane)))
        }
    }
}
