//! The support graph, shrunk along its tight links.
//!
//! A link is an edge of the support graph. It is tight when it carries half the boundary of each of
//! its ends. A set that holds one end can then take in the other without gaining boundary, and the
//! entry bound of a larger set is no lower. So shrinking hides no most violated cut on a single
//! set.

use petgraph::unionfind::UnionFind;

use super::clique::Clique;
use super::flow::Network;
use super::support::Support;
use crate::components::branch_and_cut::model::point::WHOLE;

/// Groups of nodes with y above 0. The root is cluster 0, alone.
pub struct Clusters {
    pub members: Vec<Vec<usize>>,
    /// For each cluster, the greatest y of a clique within it.
    pub visits: Vec<f64>,
    pub boundaries: Vec<f64>,
    pub of_node: Vec<usize>,
    /// The x between clusters, the lower one first.
    pub links: Vec<(usize, usize, f64)>,
    joined: UnionFind<usize>,
}

impl Clusters {
    /// Shrinks each path of nodes with two equal links into one of its ends. Shrinking more could
    /// hide a parity cut.
    pub fn by_paths(support: &Support) -> Self {
        let is_inner = |node: usize| {
            let is_full = |&(other, x): &(usize, f64)| x > support.visits[other] - WHOLE;
            support.links[node].len() == 2 && support.links[node].iter().all(is_full)
        };
        let mut joined = UnionFind::new(support.problem.nodes);
        for (a, b, _) in support.edges().filter(|&(a, b, _)| is_inner(a) && is_inner(b)) {
            joined.union(a, b);
        }
        let (paths, mut has_end) = (joined.clone(), vec![false; support.problem.nodes]);
        for (a, b, _) in support.edges().filter(|&(a, b, _)| is_inner(a) != is_inner(b)) {
            if !std::mem::replace(&mut has_end[paths.find(if is_inner(a) { a } else { b })], true) {
                joined.union(a, b);
            }
        }
        Self::of(support, joined)
    }

    /// Shrinks as far as possible, and calls `formed` with each cluster that grew on the way.
    pub fn shrink(support: &Support, mut formed: impl FnMut(&[usize])) -> Self {
        let mut clusters = Self::of(support, support.joined_root());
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
    fn tight_links(&self) -> Vec<(usize, usize)> {
        let tight = |&&(a, b, value): &&(usize, usize, f64)| {
            a != 0 && 2.0 * value >= self.boundaries[a].max(self.boundaries[b]) - WHOLE
        };
        self.links.iter().filter(tight).map(|&(a, b, _)| (a, b)).collect()
    }

    /// These clusters with each of `pairs` made one.
    fn merge(&self, support: &Support, pairs: &[(usize, usize)]) -> Self {
        let mut joined = self.joined.clone();
        for &(a, b) in pairs {
            joined.union(self.members[a][0], self.members[b][0]);
        }
        Self::of(support, joined)
    }

    fn of(support: &Support, joined: UnionFind<usize>) -> Self {
        let members = groups(
            &joined,
            support
                .root
                .iter()
                .copied()
                .filter(|&node| node == support.root[0] || support.is_visited(node))
                .chain(support.customers()),
        );
        let mut of_node = vec![0; support.problem.nodes];
        for (cluster, nodes) in members.iter().enumerate() {
            nodes.iter().for_each(|&node| of_node[node] = cluster);
        }
        let most_visited = |nodes: &Vec<usize>| {
            Clique::best(support.problem, support.visits, nodes).map_or(0.0, |(_, visits)| visits)
        };
        let visits = members.iter().map(most_visited).collect();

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
        Self { members, visits, boundaries, of_node, links, joined }
    }

    /// The flow network. Its sinks are the root, and the clusters with at least these `visits`.
    pub fn network(&self, visits: f64) -> Network {
        let mut is_sink = Vec::from_iter(self.visits.iter().map(|&own| own >= visits));
        is_sink[0] = true;
        Network::new(is_sink, &self.links)
    }

    pub fn nodes_of(&self, clusters: &[usize]) -> Vec<usize> {
        clusters.iter().flat_map(|&cluster| self.members[cluster].iter().copied()).collect()
    }
}

/// Sorts `nodes` into the classes of `joined`.
pub fn groups(joined: &UnionFind<usize>, nodes: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of_class = vec![None; joined.len()];
    for node in nodes {
        let group = *group_of_class[joined.find(node)].get_or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(node);
    }
    groups
}
