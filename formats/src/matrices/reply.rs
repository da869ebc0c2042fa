//! The costs in JSON, of which a reply may have several kinds.

use ftsp_model::{Metric, Point};

use super::labels::places_of;
use super::{Measured, gaps};
use crate::ReadOptions;
use crate::cell::Cell;
use crate::containers::Reply;
use crate::fault::{Fault, Parsed, require};
use crate::names::Names;
use crate::numbers::check_cost;
use crate::read_error::quoted_list;
use crate::roles::Role;

pub fn names(reply: &Reply) -> Option<Vec<String>> {
    reply.names.clone().filter(|names| names.len() == reply.matrices[0].1.len())
}

pub fn costs(reply: &Reply, names: &Names, options: &ReadOptions) -> Parsed<Measured> {
    let stated = options.columns.get(&Role::Cost).map(|said| said.cell());
    let is_stated = |key: &str| stated.is_none_or(|said| singular(key) == singular(said.text));
    let keys = quoted_list(reply.matrices.iter().map(|&(key, _)| key));
    let unknown = || Fault::whole(format!("the JSON has no such costs, but only {keys}"));
    let (key, rows) = reply.matrices.iter().find(|(key, _)| is_stated(key)).ok_or_else(unknown)?;
    let (size, nodes) = (rows.len(), names.len());
    let widths = rows.iter().map(Vec::len).chain(reply.columns.iter().map(Vec::len));
    if let Some(width) = widths.into_iter().find(|&width| width != size) {
        return Err(Fault::whole(format!("{size} origins have {width} destinations")));
    }
    let column = |to: usize| reply.columns.as_ref().map_or(to, |columns| columns[to]);
    require!((0..size).all(|to| column(to) < size), 0, "there are more destinations than costs");
    if stated.is_none() {
        check_meaning(reply, key, rows)?;
    }
    let hits = |labels: &[String]| names.hits(labels.iter().map(String::as_str));
    let addresses =
        reply.origins.iter().map(|it| Some(it.as_str()?.to_owned())).collect::<Option<Vec<_>>>();
    let labels = self::names(reply)
        .filter(|it| hits(it) > 0)
        .or(addresses.filter(|it| hits(it) == nodes && it.len() == size));
    let places = places_of(labels.as_deref(), size, names, 0)?;
    let mut matrix = vec![gaps::UNSAID; nodes * nodes];
    let known = || places.iter().enumerate().filter_map(|(at, place)| Some((at, (*place)?)));
    for (row, from) in known() {
        for (at, to) in known().filter(|&(_, to)| to != from) {
            matrix[from * nodes + to] = match rows[row][column(at)] {
                None if reply.is_measured => f64::INFINITY,
                None => gaps::UNSAID,
                Some(cost) => match gaps::gap(cost, options) {
                    Some(gap) => gap,
                    None if check_cost(cost, Cell::of(""), nodes).is_ok() => cost,
                    None => check_cost(cost, Cell::of(&format!("{cost:?}")), nodes)?,
                },
            };
        }
    }
    if reply.columns.is_none() && !reply.is_from_a_service {
        gaps::check_zeros(&matrix, names, options, 0)?;
    }
    gaps::settle(&mut matrix, names, options.legs, 0)?;
    Ok((matrix, None))
}

/// A service moves a place to the nearest road, but not to another place that is much further off.
pub fn check_order(reply: &Reply, points: &[Point], names: &Names) -> Parsed<()> {
    /// The kilometres by which a place may have been moved in any case.
    const SNAPPING: f64 = 0.1;
    for (at, origin) in
        reply.origins.iter().enumerate().filter(|_| reply.origins.len() == points.len())
    {
        let Some((east, north)) = origin[0].as_f64().zip(origin[1].as_f64()) else { continue };
        let away = |place: usize| Metric::GreatCircle.cost([north, east, 0.0], points[place]);
        let own = away(at);
        if let Some(other) =
            (0..points.len()).find(|&other| own > SNAPPING && 10.0 * away(other) < own)
        {
            let (number, [own, other]) = (at + 1, [at, other].map(|place| names.get(place)));
            let cause = format!(
                "source {number} is at {other}, not at {own}: list the table's places in the order of the request"
            );
            return Err(Fault::whole(cause));
        }
    }
    Ok(())
}

/// `time`, `times` and `durations` are one kind of cost.
fn singular(key: &str) -> String {
    key.to_lowercase().trim_end_matches('s').replace("time", "duration")
}

/// Refuses JSON that holds more of a problem than its costs, or costs between two sets of places.
fn check_meaning(reply: &Reply, key: &str, rows: &[Vec<Option<f64>>]) -> Parsed<()> {
    let anyway = |meaning| [Role::Cost.reading(key, meaning)];
    if !reply.unheeded.is_empty() {
        let cause = format!("a route would not heed {}", quoted_list(&reply.unheeded));
        return Err(Fault::whole(cause).ask(anyway(
            "to visit every place of the matrix, and otherwise list the places in a table that names it",
        )));
    }
    let is_far_from_itself = |(at, row): (usize, &Vec<Option<f64>>)| {
        row[at].is_some_and(|own| {
            row.iter().flatten().any(|&other| other < own) && row[at] != rows[0][0]
        })
    };
    if reply.is_measured
        && reply.columns.is_none()
        && rows.iter().enumerate().any(is_far_from_itself)
    {
        let cause = "a place is nearer to another than to itself, so the origins and the \
                     destinations may be different places";
        return Err(Fault::whole(cause).ask(anyway("if they are the same")));
    }
    Ok(())
}
