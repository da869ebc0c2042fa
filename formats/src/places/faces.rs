//! Signs that the coordinates of a table in aisles are those of the racks' faces. To take each face
//! for an aisle would have a walker go round to the one opposite.

use std::collections::BTreeMap;

use ftsp_model::Point;

use super::columns::Columns;
use super::lists::{EACH, tidy};
use crate::Reading;
use crate::fault::{Fault, Parsed};
use crate::names::name_key;
use crate::options::Key;
use crate::roles::Role;

/// So many lines of places can alternate between two gaps by chance, where an order skips aisles.
const FEW_LINES: usize = 7;
/// An export may have rounded equal gaps apart by this share.
const ROUNDING: f64 = 0.03;
/// With this many rows to each line, a table is the warehouse's and skips no aisle.
const ROWS_OF_A_FULL_LINE: usize = 8;

/// Asks for the aisles' middles, or their direction, unless the options state them.
pub fn check(columns: &Columns<'_>, points: &[Point]) -> Parsed<()> {
    let (floor, line) = (&columns.table.options.floor, columns.header.line);
    let along = floor.get(&Key::AislesAlong).map(|said| usize::from(!said.cell().is("x")));
    let across = 1 - along.unwrap_or(1);
    let by_aisle = |axis: usize| {
        let mut aisles = BTreeMap::<_, Vec<f64>>::new();
        for column in columns.with_role(Role::Aisle).into_iter().take(1) {
            for (cell, point) in columns.cells(column).zip(points).filter(|it| !it.0.is_blank()) {
                aisles.entry(name_key(cell.text)).or_default().push(point[axis]);
            }
        }
        Vec::from_iter(aisles.into_values().map(distinct))
    };
    let aisles = by_aisle(across);
    let most = |aisles: &[Vec<f64>]| aisles.iter().map(Vec::len).max().unwrap_or(0);
    if along.is_none() && most(&aisles) > most(&by_aisle(1)).max(2) {
        return Err(Fault::at(line, "the places of one aisle differ more in x than in y").ask([
            Reading::new("aisles-along", "x", "if the aisles run along x"),
            Reading::new("aisles-along", "y", "if they run along y"),
        ]));
    }
    let lines = distinct(points.iter().map(|point| point[across]).collect());
    let middle = |faces: &[f64]| (faces[0] + faces[faces.len() - 1]) / 2.0;
    let middles = match (most(&aisles), in_pairs(&lines, points.len())) {
        _ if floor.contains_key(&Key::Aisles) => return Ok(()),
        (2.., _) => aisles.iter().map(|faces| middle(faces)).collect(),
        (_, Some(faces)) => faces.chunks(2).map(middle).collect(),
        _ => return Ok(()),
    };
    let middles = Vec::from_iter(distinct(middles).into_iter().map(|it| tidy(it).to_string()));
    let meaning = "(or whichever are the aisles' middles) if two faces share an aisle";
    let shared = Reading::new("aisles", middles.join(" "), meaning);
    let axis = ['x', 'y'][across];
    let each = Reading::new("aisles", EACH, format!("if each {axis} is an aisle of its own"));
    let cause = format!("each face of a rack may have its own {axis}");
    Err(Fault::at(line, cause).ask([shared, each]))
}

fn distinct(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}

/// The lines, if the gaps between them are mostly a narrow and a wide one in turn. The first line
/// or the last may be a dock's.
fn in_pairs(lines: &[f64], rows: usize) -> Option<&[f64]> {
    let is_full = rows >= ROWS_OF_A_FULL_LINE * lines.len();
    let gaps = Vec::from_iter(lines.windows(2).map(|pair| pair[1] - pair[0]));
    let are_equal = |a: f64, b: f64| (a - b).abs() <= ROUNDING * a.max(b);
    let alternates = |gaps: &&[f64]| {
        let ratio = gaps[0].max(gaps[1]) / gaps[0].min(gaps[1]);
        let may_skip = !is_full && (2.0 * ratio - (2.0 * ratio).round()).abs() < 2.0 * ROUNDING;
        are_equal(gaps[0], gaps[2]) && !are_equal(gaps[0], gaps[1]) && !may_skip
    };
    let count = gaps.windows(3).filter(alternates).count();
    let is_enough = (is_full || lines.len() > FEW_LINES)
        && 3 * count >= 2 * gaps.windows(3).count().saturating_sub(1);
    let first = gaps.windows(3).position(|gaps| alternates(&gaps))?;
    is_enough.then(|| &lines[first.min(1)..])
}
