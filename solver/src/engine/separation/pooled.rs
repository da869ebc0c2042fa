//! Separation from the cut pool, whose cuts have proved their worth elsewhere in the tree.

use std::sync::Arc;

use super::support::Support;
use crate::engine::model::cut::Cut;
use crate::ranking::keep_least;

/// Many of the pool's cuts are alike, so a round takes only this many, and only clear violations.
const MOST_CUTS: usize = 50;
const LEAST_VIOLATION: f64 = 0.01;

/// The most violated cuts of `pool`, with their violations.
pub fn violated<'a>(support: &Support, pool: &'a [Arc<Cut>]) -> Vec<(&'a Cut, f64)> {
    let measured = pool.iter().map(|cut| (&**cut, support.violation(cut)));
    let mut cuts = measured.filter(|&(_, violation)| violation > LEAST_VIOLATION).collect();
    keep_least(&mut cuts, MOST_CUTS, |&(_, violation)| -violation);
    cuts
}
