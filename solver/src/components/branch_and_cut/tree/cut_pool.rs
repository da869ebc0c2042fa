//! The cut pool: cuts that were binding in some subproblem's LP, for the other subproblems to try.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::separation::Batch;

/// The pool keeps between this many cuts and twice as many. Each round checks them all.
const CAPACITY: usize = 1000;
/// The new combs that are kept for other runs.
const MOST_NEWS: usize = 200;

/// Cuts that hold for every tour.
#[derive(Default)]
pub struct CutPool {
    /// Each cut with the time at which it was last binding, counted in calls of `renew`.
    last_bound: FxHashMap<Arc<Cut>, u64>,
    /// The same cuts in the order of their arrival, which unlike the map's order is repeatable.
    /// Readers share whole batches. Counting a reference to each cut would take its cache line from
    /// the threads that are reading it.
    batches: Arc<Vec<Batch>>,
    now: u64,
    /// The latest combs of this run's own that no other run has been told of.
    news: Vec<Arc<Cut>>,
}

impl CutPool {
    pub fn batches(&self) -> Arc<Vec<Batch>> {
        self.batches.clone()
    }

    /// The `count` cuts that were binding last.
    pub fn latest(&self, count: usize) -> Vec<Arc<Cut>> {
        let mut cuts = self.batches.concat();
        cuts.sort_by_cached_key(|cut| self.now - self.last_bound[cut]);
        cuts.truncate(count);
        cuts
    }

    /// Adds the cuts that are binding in one of this run's subproblems, or resets their age.
    pub fn renew(&mut self, binding: &[Arc<Cut>]) {
        let new = self.add(binding);
        self.news.extend(new.iter().filter(|cut| cut.sets.len() > 1).cloned());
        self.news.drain(..self.news.len().saturating_sub(MOST_NEWS));
    }

    pub fn take_news(&mut self) -> Vec<Arc<Cut>> {
        std::mem::take(&mut self.news)
    }

    /// Adds cuts that were binding in any run, and returns the new ones. When the pool is full, the
    /// older half goes.
    pub fn add(&mut self, binding: &[Arc<Cut>]) -> Batch {
        self.now += 1;
        let mut new = Vec::new();
        for cut in binding.iter().filter(|cut| !cut.kind.is_local()) {
            if self.last_bound.insert(cut.clone(), self.now).is_none() {
                new.push(cut.clone());
            }
        }
        let new = Batch::from(new);
        if !new.is_empty() {
            Arc::make_mut(&mut self.batches).push(new.clone());
        }
        if self.last_bound.len() > 2 * CAPACITY {
            let mut cuts = self.latest(usize::MAX);
            for old in cuts.drain(CAPACITY..) {
                self.last_bound.remove(&old);
            }
            self.batches = vec![cuts.into()].into();
        }
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::components::branch_and_cut::model::cut::{Crossings, CutKind, node_set};

    fn cut(kind: CutKind, node: usize) -> Arc<Cut> {
        Arc::new(Cut { kind, ..Cut::branch(node_set(3000, [node]), Crossings::AtLeastTwo) })
    }

    #[test]
    fn it_takes_each_cut_once_and_none_that_holds_only_below_a_branch() {
        let mut pool = CutPool::default();
        let global = || cut(CutKind::RoundedFamilyVisits, 1);
        pool.renew(&[global(), cut(CutKind::Branch(Crossings::AtLeastTwo), 2), global()]);
        assert_eq!(pool.batches().concat(), [global()]);
    }

    #[test]
    fn a_full_pool_loses_the_cuts_that_have_not_bound_for_longest() {
        let mut pool = CutPool::default();
        let numbered = |node| cut(CutKind::RoundedFamilyVisits, node);
        (1..=2 * CAPACITY).for_each(|node| pool.renew(&[numbered(node), numbered(0)]));
        let cuts = pool.batches().concat();
        let kept = |node| cuts.contains(&numbered(node));
        assert_eq!((cuts.len(), pool.last_bound.len()), (CAPACITY, CAPACITY));
        assert_eq!([0, 1, CAPACITY, 2 * CAPACITY].map(kept), [true, false, false, true]);
    }
}
