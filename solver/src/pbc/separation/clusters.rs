//! The support graph, shrunk without hiding its most violated cuts.
//!
//! When a link carries half the boundary of each of its ends, a set that holds one end can take in
//! the other without gaining boundary, and a larger set has no less reason to be entered.

use petgraph::unionfind::UnionFind;

use super::components::groups;
use super::flow::Network;
use super::support::Support;
use crate::pbc::point::WHOLE;

/// Groups of nodes that need not be parted. The depot is cluster 0, alone.
pub struct Clusters {
    pub members: Vec<Vec<usize>>,
    /// The greatest y in each cluster.
    pub visits: Vec<f64>,
    /// The cluster of each node with y above 0.
    pub of_node: Vec<usize>,
    links: Vec<(usize, usize, f64)>,
}

impl Clusters {
    /// Shrinks as far as it can, showing `formed` each cluster that grew on the way.
    pub fn shrink(support: &Support, mut formed: impl FnMut(&[usize])) -> Self {
        let mut joined = UnionFind::new(support.graph.nodes);
        let mut clusters = Self::of(support, &joined);
        loop {
            let mut boundaries = vec![0.0_f64; clusters.members.len()];
            for &(a, b, value) in &clusters.links {
                boundaries[a] += value;
                boundaries[b] += value;
            }
            let mut grown = Vec::new();
            for &(a, b, value) in &clusters.links {
                if a != 0 && 2.0 * value >= boundaries[a].max(boundaries[b]) - WHOLE {
                    joined.union(clusters.members[a][0], clusters.members[b][0]);
                    grown.push(clusters.members[a][0]);
                }
            }
            if grown.is_empty() {
                return clusters;
            }
            clusters = Self::of(support, &joined);
            grown.iter_mut().for_each(|node| *node = clusters.of_node[*node]);
            grown.sort_unstable();
            grown.dedup();
            grown.into_iter().for_each(|cluster| formed(&clusters.members[cluster]));
        }
    }

    fn of(support: &Support, joined: &UnionFind<usize>) -> Self {
        let members = groups(joined, [0].into_iter().chain(support.customers()));
        let mut of_node = vec![0; support.graph.nodes];
        let mut visits = vec![0.0_f64; members.len()];
        for (cluster, nodes) in members.iter().enumerate() {
            for &node in nodes {
                of_node[node] = cluster;
                visits[cluster] = visits[cluster].max(support.visits[node]);
            }
        }
        let between = support.edges().map(|(a, b, value)| (of_node[a], of_node[b], value));
        let between = between.filter(|(a, b, _)| a != b);
        let mut links: Vec<_> = between.map(|(a, b, value)| (a.min(b), a.max(b), value)).collect();
        links.sort_unstable_by_key(|&(a, b, _)| (a, b));
        links.dedup_by(|later, kept| {
            let parallel = (later.0, later.1) == (kept.0, kept.1);
            if parallel {
                kept.2 += later.2;
            }
            parallel
        });
        Self { members, visits, of_node, links }
    }

    /// The flow network, with the depot as its sink.
    pub fn network(&self) -> Network {
        let mut network = Network::new(self.members.len(), self.links.iter().copied());
        network.is_sink[0] = true;
        network
    }

    pub fn nodes_of(&self, clusters: &[usize]) -> Vec<usize> {
        clusters.iter().flat_map(|&cluster| self.members[cluster].iter().copied()).collect()
    }
}
