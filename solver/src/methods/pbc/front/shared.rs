//! What the tree hands to the search front (section 3.1.1.2).

use std::collections::{HashSet, VecDeque};
use std::hash::BuildHasher;
use std::sync::atomic::AtomicU64;

use ftsp_model::Tour;
use parking_lot::Mutex;
use rand::Rng;

use super::budget::Budget;
use super::co_visits::CoVisits;
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::branch_and_cut::model::cut::NodeSet;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::rounding::most_visited;
use crate::components::heuristics::{Decimation, Scheduler, Shortcuts, Tally};

/// The most sets that wait to be routed, as in the thesis.
const MOST_WAITING: usize = 10_000;
/// The most sets remembered as seen. Forgetting them only means routing some twice.
const MOST_REMEMBERED: usize = 1 << 21;

/// The list T of node sets to route, each with the depot.
#[derive(Default)]
struct SetList {
    waiting: VecDeque<NodeSet>,
    /// The hashes of the sets that are waiting or routed.
    seen: HashSet<u64>,
}

impl SetList {
    fn mark_seen(&mut self, set: &NodeSet) -> bool {
        if self.seen.len() >= MOST_REMEMBERED {
            self.seen.clear();
        }
        self.seen.insert(self.seen.hasher().hash_one(set))
    }

    fn push(&mut self, set: NodeSet) {
        if self.waiting.len() < MOST_WAITING && self.mark_seen(&set) {
            self.waiting.push_back(set);
        }
    }
}

/// The list T, the matrix M and the latest point, shared by all threads.
pub struct SharedFront<'a> {
    pub problem: &'a Problem<'a>,
    sets: Mutex<SetList>,
    co_visits: Mutex<CoVisits>,
    latest: Mutex<Point>,
    pub scheduler: Scheduler<'a>,
    /// This is present if decimation suits the instance.
    pub decimation: Option<Decimation>,
    /// This is present if an order's costs break the triangle inequality enough.
    pub shortcuts: Option<Shortcuts<'a>>,
    pub sets_routed: AtomicU64,
    pub budget: Mutex<Budget>,
    /// The work of the threads that have a tree to search too. With a tally each, many threads would
    /// make only short episodes, and find worse tours than one.
    pub tally: Mutex<Tally>,
}

impl<'a> SharedFront<'a> {
    pub fn new(run: &Run, problem: &'a Problem<'a>, shortcuts: Option<Shortcuts<'a>>) -> Self {
        let (sets, latest, sets_routed, budget, tally) = Default::default();
        Self {
            problem,
            sets,
            co_visits: CoVisits::new(problem.nodes).into(),
            latest,
            scheduler: Scheduler::new(run, problem),
            decimation: Decimation::of(run, problem),
            shortcuts,
            sets_routed,
            budget,
            tally,
        }
    }

    /// Lists the point's nodes if its y is whole. A subproblem's `last` point also updates M, from
    /// which the roulette then draws a set.
    pub fn record(&self, point: &Point, last: bool, rng: &mut impl Rng) {
        self.latest.lock().clone_from(point);
        if point.has_whole_visits() {
            let set = most_visited(self.problem, &point.visits);
            self.sets.lock().push(set);
        }
        if last {
            let mut co_visits = self.co_visits.lock();
            co_visits.add(&point.visits);
            let set = co_visits.draw(self.problem, rng);
            self.sets.lock().push(set);
        }
    }

    /// Makes a point the latest, without listing its nodes or updating M.
    pub fn suggest(&self, point: Point) {
        *self.latest.lock() = point;
    }

    pub fn take_set(&self) -> Option<NodeSet> {
        self.sets.lock().waiting.pop_front()
    }

    /// Marks a set as seen, and says whether it was new.
    pub fn mark_seen(&self, set: &NodeSet) -> bool {
        self.sets.lock().mark_seen(set)
    }

    /// The latest point; an empty one before the first.
    pub fn latest_point(&self) -> Point {
        self.latest.lock().clone()
    }

    pub fn similarity(&self, tour: &Tour) -> Vec<f64> {
        self.co_visits.lock().similarity(tour.nodes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::components::branch_and_cut::model::cut::node_set;

    #[test]
    fn the_list_takes_each_set_once_and_no_more_than_its_limit() {
        let set = |number: usize| node_set(16, (0..16).filter(|bit| number >> bit & 1 == 1));
        let mut list = SetList::default();
        [1, 1, 2].into_iter().for_each(|number| list.push(set(number)));
        assert_eq!(list.waiting, [set(1), set(2)]);
        (0..2 * MOST_WAITING).for_each(|number| list.push(set(number)));
        assert_eq!(list.waiting.len(), 10_000);
    }
}
