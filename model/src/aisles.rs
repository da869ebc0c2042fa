//! Walking in a warehouse. Aisles run along y, and a walker changes x only in a cross-aisle.

use crate::limits::{MAX_COORDINATE, MAX_NODES};
use crate::{InstanceError, Point};

/// Checks the cross-aisles' values of y, and puts them in order, each once.
pub(crate) fn validate(cross_aisles: &mut Vec<f64>) -> Result<(), InstanceError> {
    let in_range = cross_aisles.iter().all(|y| y.abs() <= MAX_COORDINATE);
    if !in_range || !(1..=MAX_NODES).contains(&cross_aisles.len()) {
        return Err(InstanceError::CrossAisles);
    }
    cross_aisles.sort_unstable_by(f64::total_cmp);
    cross_aisles.dedup();
    Ok(())
}

/// The length of the shortest walk, the same in both directions.
#[inline]
pub(crate) fn distance(cross_aisles: &[f64], a: Point, b: Point) -> f64 {
    let along = (a[1] - b[1]).abs();
    match crossing(cross_aisles, a, b) {
        None => along,
        Some((_, overshoot)) => (a[0] - b[0]).abs() + along + 2.0 * overshoot,
    }
}

/// Where that walk turns into a cross-aisle, and out of it.
pub(crate) fn corners(cross_aisles: &[f64], a: Point, b: Point) -> Vec<[f64; 2]> {
    crossing(cross_aisles, a, b).map_or_else(Vec::new, |(y, _)| vec![[a[0], y], [b[0], y]])
}

/// The cross-aisle that the walk takes, and how far it lies beyond both places. A walk within one
/// aisle takes none.
#[inline]
fn crossing(cross_aisles: &[f64], a: Point, b: Point) -> Option<(f64, f64)> {
    if a[0] == b[0] {
        return None;
    }
    let (low, high) = (a[1].min(b[1]), a[1].max(b[1]));
    let (below, rest) = cross_aisles.split_at(cross_aisles.partition_point(|&y| y < low));
    let behind = below.last().map(|&y| (y, low - y));
    let ahead = rest.first().map(|&y| (y, (y - high).max(0.0)));
    behind.into_iter().chain(ahead).min_by(|one, other| one.1.total_cmp(&other.1))
}
