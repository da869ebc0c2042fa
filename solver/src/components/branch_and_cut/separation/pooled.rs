//! Separation from known cuts: those just found at a mean point, and those of the cut pool.

use std::sync::Arc;

use rand::rngs::SmallRng;

use super::separator::{Round, Separator};
use super::store::SeparationStore;
use super::support::Support;
use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::cut::Cut;

/// A known cut was not made for this point, and is taken only for a clear violation.
const LEAST_VIOLATION: f64 = 0.01;
/// With this many violated cuts from a mean point, the point itself needs no flows. Fewer will
/// do if they come from other threads.
const ENOUGH_FRESH_CUTS: usize = 30;
const ENOUGH_HELPERS_CUTS: usize = 15;

/// Takes the known cuts that the point violates.
pub struct KnownCuts {
    /// The most that a round takes from the cut pool, many of whose cuts are alike.
    pub most_pooled: usize,
}

impl Separator for KnownCuts {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let Round { support, hints, .. } = round;
        keep_violated(support, hints.fresh, usize::MAX, store);
        let enough = if hints.is_helped { ENOUGH_HELPERS_CUTS } else { ENOUGH_FRESH_CUTS };
        store.skips_flows = store.len() >= enough && !hints.fresh.is_empty();
        let pool = hints.pool.iter().flat_map(|batch| batch.iter());
        keep_violated(support, pool, self.most_pooled, store);
    }
}

/// Keeps the `count` most violated of some known `cuts`.
fn keep_violated<'c>(
    support: &Support,
    cuts: impl IntoIterator<Item = &'c Arc<Cut>>,
    count: usize,
    store: &mut SeparationStore,
) {
    let measure =
        |cut: &'c Arc<Cut>| Some((&**cut, support.violation_above(cut, LEAST_VIOLATION)?));
    let mut cuts = cuts.into_iter().filter_map(measure).collect();
    keep_least(&mut cuts, count, |&(_, violation)| -violation);
    cuts.into_iter().for_each(|(cut, violation)| store.keep(cut.clone(), violation));
}
