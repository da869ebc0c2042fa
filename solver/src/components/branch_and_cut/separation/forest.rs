//! A basis of the cycles of a graph of clusters.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use super::clusters::Clusters;
use crate::common::ranking::keep_least;

/// A spanning forest of the clusters. Each link outside it closes one cycle.
pub struct Forest {
    /// Each cluster but the roots, with its parent and the link to that, parents first.
    pub branches: Vec<[usize; 3]>,
    pub cycle_count: usize,
    /// For each link, the cycles that hold it.
    pub cycles: Vec<FixedBitSet>,
}

impl Forest {
    pub fn new(clusters: &Clusters) -> Self {
        let (count, links) = (clusters.members.len(), &clusters.links);
        let (mut joined, mut adjacent, mut chords) =
            (UnionFind::new(count), vec![Vec::new(); count], Vec::new());
        // The heaviest links go into the forest. They lie on many cycles, but are in no violated
        // cut.
        let mut order = Vec::from_iter(0..links.len());
        keep_least(&mut order, usize::MAX, |&link| -links[link].2);
        for link in order {
            let (a, b, _) = links[link];
            if joined.union(a, b) {
                adjacent[a].push([b, a, link]);
                adjacent[b].push([a, b, link]);
            } else {
                chords.push(link);
            }
        }
        let mut branches = Vec::new();
        let roots = (0..count).filter(|&cluster| joined.find(cluster) == cluster);
        let mut stack = Vec::from_iter(roots.flat_map(|root| adjacent[root].iter().copied()));
        while let Some([child, parent, link]) = stack.pop() {
            branches.push([child, parent, link]);
            stack.extend(adjacent[child].iter().filter(|branch| branch[0] != parent));
        }

        let none = FixedBitSet::with_capacity(chords.len());
        let (mut cycles, mut below) = (vec![none.clone(); links.len()], vec![none; count]);
        for (cycle, &link) in chords.iter().enumerate() {
            cycles[link].insert(cycle);
            [links[link].0, links[link].1].into_iter().for_each(|end| below[end].insert(cycle));
        }
        for &[child, parent, link] in branches.iter().rev() {
            cycles[link] = std::mem::take(&mut below[child]);
            below[parent] ^= &cycles[link];
        }
        Self { branches, cycle_count: chords.len(), cycles }
    }
}
