//! Exact separation of connectivity cuts, by a maximum flow from each customer to the depot.

use rand::rngs::SmallRng;

use super::separator::{Round, Separator};
use super::store::{LEAST_VIOLATION, SeparationStore};

/// Takes the clusters by falling y, and makes each a sink afterwards. A violated set is found from
/// its cluster of greatest y, and the later flows have less far to go.
pub struct MaxFlow {
    /// Whether it runs only if no other separator has found a cut.
    pub is_last_resort: bool,
}

impl Separator for MaxFlow {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        if store.skips_flows || (self.is_last_resort && store.len() > 0) {
            return;
        }
        let clusters = round.clusters(|_| ());
        let mut network = clusters.network(f64::INFINITY);
        let mut order: Vec<usize> = (1..clusters.members.len()).collect();
        order.sort_by(|&a, &b| clusters.visits[b].total_cmp(&clusters.visits[a]));
        for cluster in order {
            let needed = 2.0 * clusters.visits[cluster];
            if let Some(side) = network.cut_below(needed - LEAST_VIOLATION, &[(cluster, needed)]) {
                store.consider(&clusters.nodes_of(side));
            }
            network.is_sink[cluster] = true;
        }
    }
}
