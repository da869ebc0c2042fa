//! Separation from a pool of known cuts.

use std::sync::Arc;

use super::store::SeparationStore;
use super::support::Support;
use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::cut::Cut;

/// A known cut was not made for this point, and is taken only for a clear violation.
const LEAST_VIOLATION: f64 = 0.01;

/// Keeps the `count` most violated of some known `cuts`.
pub fn separate(support: &Support, cuts: &[Arc<Cut>], count: usize, store: &mut SeparationStore) {
    let measured = cuts.iter().map(|cut| (&**cut, support.violation(cut)));
    let mut cuts = measured.filter(|&(_, violation)| violation > LEAST_VIOLATION).collect();
    keep_least(&mut cuts, count, |&(_, violation)| -violation);
    cuts.into_iter().for_each(|(cut, violation)| store.keep(cut.clone(), violation));
}
