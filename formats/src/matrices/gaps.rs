//! Cells that hold no cost: the other half of a triangle, or legs that do not exist.

use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::names::Names;
use crate::numbers::{Numbers, check_cost};
use crate::options::Ways;
use crate::{ReadOptions, Reading};

/// A leg that the file is silent on. One that it says is infinite is never mirrored into.
pub const UNSAID: f64 = f64::NAN;
/// By how much of the largest cost two names for one spot may differ in their costs, once rounded.
const ROUNDING: f64 = 0.02;

/// The cost in a cell of a matrix of `nodes` places.
pub fn cost(
    cell: Cell<'_>,
    nodes: usize,
    numbers: &mut Numbers,
    options: &ReadOptions,
) -> Parsed<f64> {
    match cell.text {
        _ if cell.is_blank() => Ok(UNSAID),
        "∞" => Ok(f64::INFINITY),
        _ => {
            let value = numbers.any(cell)?;
            gap(value, options).map_or_else(|| check_cost(value, cell, nodes), Ok)
        }
    }
}

/// What a number stands for, if it means that there is no leg. Zeros also fill up a triangle.
pub fn gap(value: f64, options: &ReadOptions) -> Option<f64> {
    let is_mark = options.no_leg == Some(Some(value));
    let is_silent = is_mark && (value == 0.0 || options.legs == Some(Ways::TwoWay));
    (is_mark || value == f64::INFINITY).then_some(if is_silent { UNSAID } else { f64::INFINITY })
}

/// Each pair of places, once.
fn pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..nodes).flat_map(|from| (0..from).map(move |to| (from, to)))
}

/// Whether the file speaks of no pair in both directions.
pub fn is_one_sided(matrix: &[f64], nodes: usize) -> bool {
    pairs(nodes).all(|(a, b)| matrix[a * nodes + b].is_nan() || matrix[b * nodes + a].is_nan())
}

/// Whether the file speaks of each pair in one direction, as a triangle does in some order.
pub fn is_whole_triangle(matrix: &[f64], nodes: usize) -> bool {
    let is_said = |from: usize, to: usize| from != to && !matrix[from * nodes + to].is_nan();
    let mut degrees =
        Vec::from_iter((0..nodes).map(|from| (0..nodes).filter(|&to| is_said(from, to)).count()));
    degrees.sort_unstable();
    degrees.into_iter().eq(0..nodes) && is_one_sided(matrix, nodes)
}

/// Settles each leg that the file is silent on: it costs as much as the way back, or does not exist.
pub fn settle(matrix: &mut [f64], names: &Names, legs: Option<Ways>, line: usize) -> Parsed<()> {
    let nodes = names.len();
    let ways = legs.map_or_else(|| ways_shown(matrix, names, line), Ok)?;
    for (a, b) in pairs(nodes) {
        let (there, back) = (matrix[a * nodes + b], matrix[b * nodes + a]);
        let other =
            if ways == Ways::TwoWay { there.min(back).min(f64::INFINITY) } else { f64::INFINITY };
        [matrix[a * nodes + b], matrix[b * nodes + a]] =
            [there, back].map(|it| if it.is_nan() { other } else { it });
    }
    matrix.iter_mut().step_by(nodes + 1).for_each(|cost| *cost = 0.0);
    Ok(())
}

/// A file has directions if it speaks of most of its pairs both ways.
fn ways_shown(matrix: &[f64], names: &Names, line: usize) -> Parsed<Ways> {
    let nodes = names.len();
    let (mut single, mut double, mut example) = (0, 0, None);
    for (a, b) in pairs(nodes) {
        match [matrix[a * nodes + b], matrix[b * nodes + a]] {
            [there, back] if !there.is_nan() && !back.is_nan() => double += 1,
            [there, back] if there.is_finite() || back.is_finite() => {
                single += 1;
                example.get_or_insert(if there.is_finite() { (a, b) } else { (b, a) });
            }
            _ => {}
        }
    }
    let Some((from, to)) = example.filter(|_| single > double) else { return Ok(Ways::OneWay) };
    if is_whole_triangle(matrix, nodes) {
        return Ok(Ways::TwoWay);
    }
    let (from, to) = (names.get(from), names.get(to));
    Err(Fault::at(line, format!("legs are given in one direction only, as from {from} to {to}"))
        .ask(ways()))
}

pub fn ways() -> [Reading; 2] {
    [
        Reading::new("legs", "one-way", "if only the listed legs exist"),
        Reading::new("legs", "two-way", "if each also leads back"),
    ]
}

/// Refuses a 0 between places that are apart. Two names for one spot have a free leg between them,
/// and the same costs to all others.
pub fn check_zeros(
    matrix: &[f64],
    names: &Names,
    options: &ReadOptions,
    line: usize,
) -> Parsed<()> {
    let nodes = names.len();
    if options.no_leg.is_some() {
        return Ok(());
    }
    let is_free = |from: usize, to: usize| from == to || matrix[from * nodes + to] == 0.0;
    let spots = Vec::from_iter(
        (0..nodes).map(|from| (0..nodes).position(|to| is_free(from, to)).unwrap_or(from)),
    );
    let slack = ROUNDING * matrix.iter().copied().filter(|it| it.is_finite()).fold(0.0, f64::max);
    let differ = |a: usize, b: usize| {
        (0..nodes).any(|to| {
            to != a && to != b && (matrix[a * nodes + to] - matrix[b * nodes + to]).abs() > slack
        })
    };
    let apart = (0..nodes).find_map(|from| {
        let is_apart = |&to: &usize| {
            from != to
                && is_free(from, to)
                && (spots[from] != spots[to] || (to == spots[from] && differ(from, to)))
        };
        Some((from, (0..nodes).find(is_apart)?))
    });
    let Some((from, to)) = apart else { return Ok(()) };
    Err(Fault::at(line, format!("the cost from {} to {} is 0", names.get(from), names.get(to)))
        .ask([
            Reading::new(
                "no-leg",
                0,
                "if 0 stands for no leg, or for the other half of a triangle",
            ),
            Reading::new("no-leg", "none", "if such a leg is free"),
        ]))
}
