//! Exact separation of CC cuts, by a maximum flow from each customer to the depot.

use super::clusters::Clusters;
use super::harvest::{Harvest, LEAST_VIOLATION};

/// Takes the clusters by falling y. Each then joins the depot's side: a violated set is found from
/// its busiest cluster, and the later flows have less far to go.
pub fn separate(clusters: &Clusters, harvest: &mut Harvest) {
    let mut network = clusters.network(f64::INFINITY);
    let mut order: Vec<usize> = (1..clusters.members.len()).collect();
    order.sort_by(|&a, &b| clusters.visits[b].total_cmp(&clusters.visits[a]));
    for cluster in order {
        let needed = 2.0 * clusters.visits[cluster];
        if let Some(side) = network.cut_below(needed - LEAST_VIOLATION, &[(cluster, needed)]) {
            harvest.consider(&clusters.nodes_of(side));
        }
        network.is_sink[cluster] = true;
    }
}
