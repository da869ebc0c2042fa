//! Separation from known cuts, which have proved their worth at other points.

use std::sync::Arc;

use super::harvest::Harvest;
use super::support::Support;
use crate::common::ranking::keep_least;
use crate::components::engine::model::cut::Cut;

/// A known cut was not made for this point, and is taken only for a clear violation.
const LEAST_VIOLATION: f64 = 0.01;

/// Keeps the `count` most violated of some known `cuts`.
pub fn separate(support: &Support, cuts: &[Arc<Cut>], count: usize, harvest: &mut Harvest) {
    let measured = cuts.iter().map(|cut| (&**cut, support.violation(cut)));
    let mut cuts = measured.filter(|&(_, violation)| violation > LEAST_VIOLATION).collect();
    keep_least(&mut cuts, count, |&(_, violation)| -violation);
    cuts.into_iter().for_each(|(cut, violation)| harvest.keep(cut.clone(), violation));
}
