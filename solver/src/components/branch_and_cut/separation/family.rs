//! Separation of RFV and family-share cuts, by minimum cuts from a family's members.
//!
//! For a given choice of the v − k members to leave out (see [`super::entry_bound`]), the set that
//! minimises `x(δ(S)) + 2·y(W)/k` is a minimum cut in which each other member supplies `2·y/k`.
//! What remains is a search over whom to leave out.

use rand::rngs::SmallRng;

use super::clusters::Clusters;
use super::flow::Network;
use super::separator::{Round, Separator};
use super::store::{LEAST_VIOLATION, SeparationStore};
use super::support::Support;
use crate::components::branch_and_cut::model::point::{WHOLE, is_fractional};

/// The most members of one family to grow a set from.
const MOST_SEEDS: usize = 8;

/// The most values of k to try for one family and seed.
const MOST_COUNTS: usize = 8;

/// Tries each demand that has fractional members.
pub struct FamilyFlows;

impl Separator for FamilyFlows {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        if store.skips_flows {
            return;
        }
        let (support, clusters) = (round.support, round.clusters(|_| ()));
        // Sets with a wholly visited node are left to the connectivity cuts.
        let network = clusters.network(1.0 - WHOLE);
        let mut search = Search { support, clusters, network, store, sources: Vec::new() };

        let turns = search.network.turns();
        let mut demands = Vec::from_iter(&support.demands);
        demands
            .sort_by_key(|demand| demand.members.last().map(|&node| turns[clusters.of_node[node]]));
        for demand in demands {
            let visit = |&node: &usize| support.visits[node];
            let whole = demand.members.iter().filter(|node| visit(node) >= 1.0 - WHOLE).count();
            let open = demand.visits.saturating_sub(whole);
            let fractional = demand.members.iter().filter(|node| is_fractional(visit(node)));
            let mut members: Vec<usize> = fractional.copied().collect();
            if open == 0 || members.len() < open || (search.store.stop)() {
                continue;
            }
            let counts = (1..open).step_by(open.div_ceil(MOST_COUNTS));
            counts
                .clone()
                .chain([open])
                .for_each(|count| search.try_sharing(&members, open, count));
            if open == 1 {
                continue;
            }

            let mut seeds: Vec<usize> = members.iter().rev().copied().collect();
            seeds.retain(|&node| !search.network.is_sink[clusters.of_node[node]]);
            for seed in seeds.into_iter().take(MOST_SEEDS) {
                let distance = |&node: &usize| support.problem.distance(seed, node);
                members.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
                counts.clone().for_each(|count| search.try_sharing(&members, open, count));
            }
        }
    }
}

struct Search<'s, 'a> {
    support: &'s Support<'s>,
    clusters: &'s Clusters,
    network: Network,
    store: &'s mut SeparationStore<'a>,
    sources: Vec<(usize, f64)>,
}

impl Search<'_, '_> {
    /// Seeks a minimum cut for k = `count`. The `members` owe `open` visits, and the last
    /// `open − count` of them are left out of W.
    fn try_sharing(&mut self, members: &[usize], open: usize, count: usize) {
        let supply = |&node: &usize| {
            (self.clusters.of_node[node], 2.0 * self.support.visits[node] / count as f64)
        };
        self.sources.clear();
        self.sources.extend(members[..members.len() + count - open].iter().map(supply));
        if let Some(side) = self.network.cut_below(2.0 - LEAST_VIOLATION, &self.sources) {
            self.store.consider(&self.clusters.nodes_of(side));
        }
    }
}
