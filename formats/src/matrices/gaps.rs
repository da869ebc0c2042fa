//! Cells that hold no cost: the other half of a triangle, or legs that do not exist.

use crate::doubts;
use crate::fault::{Parsed, require};
use crate::names::Names;
use crate::numbers::Reals;
use crate::scan::Field;

/// A leg that the file is silent on. One that it says is infinite is never mirrored into.
pub(super) const UNSAID: f64 = f64::NAN;
/// The free legs that are compared with their places' other legs.
const EXAMINED_ZEROS: usize = 100;

/// Whether a cell is a cost, or says that there is none.
pub(super) fn is_cost(cell: Field<'_>) -> bool {
    cell.is_number() || cell.is_blank() || cell.text == "∞"
}

pub(super) fn cost(cell: Field<'_>, nodes: usize, reals: &mut Reals) -> Parsed<f64> {
    match cell.real() {
        Some(cost) if cost.is_finite() => {
            let advice = "leave a leg that does not exist empty";
            require!(cost >= 0.0, cell.line, "the cost {cell} is negative: {advice}");
            reals.cost(cell, nodes)
        }
        Some(f64::INFINITY) => Ok(f64::INFINITY),
        _ if cell.text == "∞" => Ok(f64::INFINITY),
        _ if cell.is_blank() => Ok(UNSAID),
        _ => reals.cost(cell, nodes),
    }
}

/// Each pair of places, once.
pub(super) fn pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..nodes).flat_map(|from| (0..from).map(move |to| (from, to)))
}

/// In how many directions the file speaks of a pair.
pub(super) fn directions(matrix: &[f64], nodes: usize, (a, b): (usize, usize)) -> usize {
    [matrix[a * nodes + b], matrix[b * nodes + a]].iter().filter(|cost| !cost.is_nan()).count()
}

/// Gives each leg that the file is silent on the cost of the way back.
pub(super) fn mirror(matrix: &mut [f64], nodes: usize, notes: &mut Vec<String>) {
    for (a, b) in pairs(nodes) {
        let cost = matrix[a * nodes + b].min(matrix[b * nodes + a]);
        (matrix[a * nodes + b], matrix[b * nodes + a]) = (cost, cost);
    }
    notes.extend((nodes > 1).then(|| {
        "no leg is given in both directions, so each is mirrored and costs the same both ways: if \
         they are one-way, give the way back as `inf`"
            .to_owned()
    }));
}

/// Makes what is still unsaid infinite, and notes the legs that are missing or free.
pub(super) fn settle(matrix: &mut [f64], names: &Names, notes: &mut Vec<String>) {
    let nodes = names.len();
    for (cell, cost) in matrix.iter_mut().enumerate() {
        if cell % (nodes + 1) == 0 {
            *cost = 0.0;
        } else if cost.is_nan() {
            *cost = f64::INFINITY;
        }
    }
    let matrix = &*matrix;
    let legs_of = |cost: f64| {
        (0..matrix.len()).filter(move |&cell| matrix[cell] == cost && cell % (nodes + 1) != 0)
    };
    let leg = |cell: usize| format!("{} to {}", names.get(cell / nodes), names.get(cell % nodes));
    if let Some(first) = legs_of(f64::INFINITY).next() {
        notes.push(match legs_of(f64::INFINITY).count() {
            1 => format!("the leg from {} has no cost, so no route uses it", leg(first)),
            count => {
                format!("{count} legs have no cost, as from {}, so no route uses them", leg(first))
            }
        });
    }
    // Two names for one spot have a free leg between them, and the same costs to all others.
    let row = |place: usize| &matrix[place * nodes..][..nodes];
    let apart = |&cell: &usize| row(cell / nodes) != row(cell % nodes);
    notes.extend(doubts::half_zero(matrix).or_else(|| {
        let free = legs_of(0.0).take(EXAMINED_ZEROS).find(apart)?;
        Some(format!(
            "a cost of 0, as from {}, is a free leg: if it means that there is none, leave it empty",
            leg(free)
        ))
    }));
}
