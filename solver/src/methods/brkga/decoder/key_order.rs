//! The customers that a chromosome visits, in the order of their keys (Algorithm 7).

use crate::common::problem::Problem;

/// Buffers for [`KeyOrder::choose`].
#[derive(Default)]
pub struct KeyOrder {
    /// A key's bits above its node's: keys are not negative, so these sort as the keys do.
    ranked: Vec<u64>,
    nodes: Vec<usize>,
}

impl KeyOrder {
    /// Any depot, then each family's members with the lowest keys, all by rising key.
    pub fn choose(&mut self, problem: &Problem, keys: &[f32]) -> &[usize] {
        let first = problem.first_customer();
        let rank = |&node: &usize| u64::from(keys[node - first].to_bits()) << 32 | node as u64;
        self.ranked.clear();
        for cover in problem.covers() {
            let start = self.ranked.len();
            self.ranked.extend(cover.members().iter().map(rank));
            if cover.spare() > 0 {
                self.ranked[start..].select_nth_unstable(cover.demand());
                self.ranked.truncate(start + cover.demand());
            }
        }
        self.ranked.sort_unstable();
        self.nodes.clear();
        self.nodes.extend(problem.depot());
        self.nodes.extend(self.ranked.iter().map(|&rank| rank as u32 as usize));
        &self.nodes
    }
}
