//! The support graph, shrunk along its tight links.
//!
//! A link is tight when it carries half the boundary of each of its ends. A set that holds one end
//! can then take in the other without gaining boundary, and a larger set has no less reason to be
//! entered. So shrinking hides no most violated cut on a single set.

use petgraph::unionfind::UnionFind;

use super::components::groups;
use super::flow::Network;
use super::support::Support;
use crate::engine::model::point::WHOLE;
use crate::ranking::least;

/// Groups of nodes with y above 0. The root is cluster 0, alone.
pub struct Clusters {
    pub members: Vec<Vec<usize>>,
    /// The node with the greatest y in each cluster, and that y.
    pub leaders: Vec<usize>,
    pub visits: Vec<f64>,
    pub boundaries: Vec<f64>,
    pub of_node: Vec<usize>,
    /// The x between clusters, the lower one first.
    pub links: Vec<(usize, usize, f64)>,
    joined: UnionFind<usize>,
}

impl Clusters {
    /// Each node outside the root on its own.
    pub fn unshrunk(support: &Support) -> Self {
        Self::of(support, support.joined_root())
    }

    /// Shrinks as far as it can, showing `formed` each cluster that grew on the way.
    pub fn shrink(support: &Support, mut formed: impl FnMut(&[usize])) -> Self {
        let mut clusters = Self::unshrunk(support);
        loop {
            let tight = clusters.tight_links();
            if tight.is_empty() {
                return clusters;
            }
            let merged = clusters.merge(support, &tight);
            let grown = merged
                .members
                .iter()
                .filter(|nodes| nodes.len() > clusters.members[clusters.of_node[nodes[0]]].len());
            grown.for_each(|nodes| formed(nodes));
            clusters = merged;
        }
    }

    /// The tight links between customers.
    pub fn tight_links(&self) -> Vec<(usize, usize)> {
        let tight = |&&(a, b, value): &&(usize, usize, f64)| {
            a != 0 && 2.0 * value >= self.boundaries[a].max(self.boundaries[b]) - WHOLE
        };
        self.links.iter().filter(tight).map(|&(a, b, _)| (a, b)).collect()
    }

    /// These clusters with each of `pairs` made one.
    pub fn merge(&self, support: &Support, pairs: &[(usize, usize)]) -> Self {
        let mut joined = self.joined.clone();
        for &(a, b) in pairs {
            joined.union(self.leaders[a], self.leaders[b]);
        }
        Self::of(support, joined)
    }

    fn of(support: &Support, joined: UnionFind<usize>) -> Self {
        let members = groups(&joined, support.root.iter().copied().chain(support.customers()));
        let mut of_node = vec![0; support.graph.nodes];
        for (cluster, nodes) in members.iter().enumerate() {
            nodes.iter().for_each(|&node| of_node[node] = cluster);
        }
        let busiest =
            |nodes: &Vec<usize>| least(nodes.iter().copied(), |node| -support.visits[node]);
        let leaders: Vec<usize> = members.iter().filter_map(busiest).collect();
        let visits = leaders.iter().map(|&node| support.visits[node]).collect();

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
        let mut boundaries = vec![0.0; members.len()];
        for &(a, b, value) in &links {
            boundaries[a] += value;
            boundaries[b] += value;
        }
        Self { members, leaders, visits, boundaries, of_node, links, joined }
    }

    /// The flow network, with the root as its sink.
    pub fn network(&self) -> Network {
        let mut network = Network::new(self.members.len(), self.links.iter().copied());
        network.is_sink[0] = true;
        network
    }

    pub fn nodes_of(&self, clusters: &[usize]) -> Vec<usize> {
        clusters.iter().flat_map(|&cluster| self.members[cluster].iter().copied()).collect()
    }
}
