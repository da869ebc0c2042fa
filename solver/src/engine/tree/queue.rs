//! The open nodes of the tree, shared by all threads.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::subproblem::Subproblem;

/// Past this many waiting nodes the search goes depth first, which adds hardly any. A node holds
/// up to about 200 bytes for each node of the instance, so the count is divided by that size.
const MOST_WAITING_TIMES_NODES: usize = 4_000_000;

/// Every subproblem that may still hold a better tour.
pub struct Queue {
    best_first: BinaryHeap<Ranked>,
    most_best_first: usize,
    depth_first: Vec<Subproblem>,
    /// What each thread is working on.
    in_progress: Vec<Option<Subproblem>>,
    /// Subproblems on which HiGHS failed. They keep their bounds for ever.
    abandoned: Vec<Subproblem>,
}

impl Queue {
    pub fn new(nodes: usize, threads: usize, open: impl IntoIterator<Item = Subproblem>) -> Self {
        let mut queue = Self {
            best_first: BinaryHeap::new(),
            most_best_first: MOST_WAITING_TIMES_NODES / nodes,
            depth_first: Vec::new(),
            in_progress: vec![None; threads],
            abandoned: Vec::new(),
        };
        open.into_iter().for_each(|subproblem| queue.push(subproblem));
        queue
    }

    fn push(&mut self, subproblem: Subproblem) {
        if self.best_first.len() < self.most_best_first {
            self.best_first.push(Ranked(subproblem));
        } else {
            self.depth_first.push(subproblem);
        }
    }

    /// Gives `thread` the next subproblem, dropping those whose bounds are above `cutoff`.
    pub fn take(&mut self, thread: usize, cutoff: f64) -> Option<Subproblem> {
        let pop =
            || self.depth_first.pop().or_else(|| self.best_first.pop().map(|ranked| ranked.0));
        let next = std::iter::from_fn(pop).find(|subproblem| subproblem.bound <= cutoff);
        self.in_progress[thread].clone_from(&next);
        next
    }

    /// Notes how far `thread` has come with its subproblem.
    pub fn update(&mut self, thread: usize, subproblem: Subproblem) {
        self.in_progress[thread] = Some(subproblem);
    }

    /// Replaces the subproblem of `thread` by those that hold its remaining tours.
    pub fn finish(&mut self, thread: usize, remaining: impl IntoIterator<Item = Subproblem>) {
        remaining.into_iter().for_each(|subproblem| self.push(subproblem));
        self.in_progress[thread] = None;
    }

    pub fn abandon(&mut self, thread: usize) {
        self.abandoned.extend(self.in_progress[thread].take());
    }

    pub fn failures(&self) -> usize {
        self.abandoned.len()
    }

    /// Whether nothing waits and nothing is in progress.
    pub fn is_exhausted(&self) -> bool {
        self.best_first.is_empty()
            && self.depth_first.is_empty()
            && self.in_progress.iter().all(Option::is_none)
    }

    /// The least bound of all subproblems; infinite when there are none.
    pub fn bound(&self) -> f64 {
        let best = self.best_first.peek().map(|ranked| &ranked.0);
        self.unranked().chain(best).map(|subproblem| subproblem.bound).fold(f64::INFINITY, f64::min)
    }

    pub fn all(&self) -> impl Iterator<Item = &Subproblem> {
        self.unranked().chain(self.best_first.iter().map(|ranked| &ranked.0))
    }

    fn unranked(&self) -> impl Iterator<Item = &Subproblem> {
        self.depth_first.iter().chain(self.in_progress.iter().flatten()).chain(&self.abandoned)
    }
}

/// The least bound comes first, and among equals the deepest, which is nearest to a tour.
struct Ranked(Subproblem);

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound).then(self.0.depth.cmp(&other.0.depth))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}
