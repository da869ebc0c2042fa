//! A route in the middle of a ruin-and-recreate move, when its families may be out of balance.

use super::restocker::Restocker;
use crate::common::problem::{Coverage, Problem};
use crate::common::route::{INSERTION_NEIGHBOURS, Route};
use crate::common::stop::{Stop, steps_until};
use crate::components::local_search::{LinKernighan, Members, Move, ThreeOpt, TwoOpt};

/// The neighbours that 3-opt tries for each new leg. After a long leg, or among many ties, a full
/// search would cost more than the rest of a move.
const THREE_OPT_BREADTH: usize = 6;

/// A route, with its families' imbalance and the nodes at which local search is still due.
pub struct WorkingRoute<'a> {
    pub problem: &'a Problem<'a>,
    pub route: Route,
    pub coverage: Coverage,
    /// The family of each node added or dropped since the route was last a tour. In pieces, it is
    /// the node itself.
    pub disturbed: Vec<usize>,
    /// This is present if the problem is in pieces.
    pub(super) restocker: Option<Box<Restocker<'a>>>,
    /// The nodes whose legs changed. All others keep their don't-look bit.
    active: Vec<usize>,
    is_active: Vec<bool>,
    /// The nodes that have been active since members were last chosen around them.
    reselect: Vec<usize>,
    is_marked: Vec<bool>,
    /// Whether a descent tries Lin-Kernighan chains, in place of single 2-opt moves.
    pub is_deep: bool,
    chains: LinKernighan,
    members: Members,
}

impl<'a> WorkingRoute<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            route: Route::new(problem, &[0]),
            coverage: Coverage::complete(problem.covers()),
            disturbed: Vec::new(),
            restocker: problem.stock().map(|it| Box::new(Restocker::new(it, problem.nodes))),
            active: Vec::new(),
            is_active: vec![false; problem.nodes],
            reselect: Vec::new(),
            is_marked: vec![false; problem.nodes],
            is_deep: true,
            chains: LinKernighan::default(),
            members: Members::default(),
        }
    }

    /// Visits `node` at its cheapest place.
    pub fn add(&mut self, node: usize) {
        let (detour, before) = self.route.cheapest_place(self.problem, node, INSERTION_NEIGHBOURS);
        self.route.insert(node, before);
        self.route.add_cost(self.problem, detour);
        self.count(node, 1);
        self.activate(node);
    }

    /// Stops visiting `node`.
    pub fn skip(&mut self, node: usize) {
        let saving = self.route.saving(self.problem, node);
        self.activate_leg(self.route.previous(node));
        self.activate_leg(node);
        self.route.remove(node);
        self.route.add_cost(self.problem, -saving);
        self.count(node, -1);
    }

    pub fn two_opt(&mut self, change: TwoOpt) {
        [change.0, change.1].into_iter().for_each(|node| self.activate_leg(node));
        change.apply(self.problem, &mut self.route);
    }

    pub fn three_opt(&mut self, change: ThreeOpt) {
        [change.0, change.1, change.2].into_iter().for_each(|node| self.activate_leg(node));
        change.apply(self.problem, &mut self.route);
    }

    /// Makes saving moves around the changed legs until there are none.
    pub fn descend(&mut self, stop: Stop) {
        for _ in steps_until(stop) {
            if let Some(node) = self.active.pop() {
                self.is_active[node] = false;
                if self.route.visits(node) {
                    self.reorder(node);
                }
            } else if let Some(node) = self.reselect.pop() {
                if std::mem::take(&mut self.is_marked[node]) && self.route.visits(node) {
                    self.choose_members(node);
                }
            } else {
                return;
            }
        }
    }

    fn reorder(&mut self, node: usize) {
        let problem = self.problem;
        self.mark_for_reselection(node);
        if self.is_deep && problem.symmetric && self.chains.find(problem, &self.route, node) {
            for index in 0.. {
                let Some(reversal) = self.chains.reversal(&self.route, index) else { break };
                self.two_opt(reversal);
            }
        } else if !self.is_deep
            && problem.symmetric
            && let Some(found) = TwoOpt::find(problem, &self.route, node)
        {
            self.two_opt(found);
        } else if let Some(found) =
            ThreeOpt::find_among(problem, &self.route, node, THREE_OPT_BREADTH)
        {
            self.three_opt(found);
        }
    }

    /// Chooses the best members for the marked stops in a row with `node`, and for one more stop on
    /// each side.
    fn choose_members(&mut self, node: usize) {
        if self.route.len() < 2 {
            return;
        }
        let (mut ends, mut count) = ([node; 2], 1);
        for (end, onward) in ends.iter_mut().zip([Route::previous, Route::next]) {
            let mut is_marked = true;
            while is_marked && count + 1 < self.route.len() {
                (*end, count) = (onward(&self.route, *end), count + 1);
                is_marked = std::mem::take(&mut self.is_marked[*end]);
            }
        }
        let before = self.route.previous(ends[0]);
        let delta = self.members.find(self.problem, &self.route, before, count);
        if self.route.is_saving(delta) {
            for index in 0..self.members.trades.len() {
                let [old, new] = self.members.trades[index];
                self.route.replace(old, new);
                self.activate(new);
            }
            self.route.add_cost(self.problem, delta);
        }
    }

    pub fn activate(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_active[node], true) {
            self.active.push(node);
        }
    }

    /// Marks a visited `node`, so that the next descent considers the other members of its family
    /// there.
    pub fn mark_for_reselection(&mut self, node: usize) {
        if Members::of(self.problem, node).is_some()
            && !std::mem::replace(&mut self.is_marked[node], true)
        {
            self.reselect.push(node);
        }
    }

    fn activate_leg(&mut self, from: usize) {
        self.activate(from);
        self.activate(self.route.next(from));
    }

    /// Notes that the route has gained or lost `node`.
    pub fn count(&mut self, node: usize, change: i32) {
        let Some(cover) = self.problem.cover_of(node) else { return self.disturbed.push(node) };
        self.coverage.count(cover, change);
        self.disturbed.push(cover);
    }
}
