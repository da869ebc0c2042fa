//! Separation by shrinking: the clusters that form along tight links are often violated sets.

use rand::rngs::SmallRng;

use super::separator::{Round, Separator};
use super::store::SeparationStore;

/// Proposes each cluster as it forms. It must come before the other users of the round's clusters.
pub struct Shrinking;

impl Separator for Shrinking {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        if !store.skips_flows {
            round.clusters(|cluster| store.consider(cluster));
        }
    }
}
