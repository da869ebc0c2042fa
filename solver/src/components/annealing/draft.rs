//! A route in the middle of a ruin-and-recreate move, when its families may be out of balance.

use crate::common::graph::Graph;
use crate::common::route::{INSERTION_NEIGHBOURS, Route};
use crate::common::stop::{Stop, steps_until};
use crate::components::local_search::{LinKernighan, Members, Move, ThreeOpt, TwoOpt};

/// The neighbours that 3-opt tries for each new leg. After a long leg, or among many ties, a full
/// search would cost more than the rest of a move.
const THREE_OPT_BREADTH: usize = 6;

/// A route, what has been done to it, and where it is worth another look.
pub struct Draft<'a> {
    pub graph: &'a Graph<'a>,
    pub route: Route,
    /// For each family, its visits less its demand.
    pub surplus: Vec<i32>,
    /// The family of each node added or dropped since the route was last a tour.
    pub disturbed: Vec<usize>,
    /// The nodes whose legs changed. All others keep their don't-look bit.
    awake: Vec<usize>,
    is_awake: Vec<bool>,
    /// The nodes that have been awake since members were last chosen around them.
    stirred: Vec<usize>,
    is_stirred: Vec<bool>,
    /// Whether a descent tries chains of reversals, and not only single ones.
    pub is_deep: bool,
    chains: LinKernighan,
    members: Members,
}

impl<'a> Draft<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        Self {
            graph,
            route: Route::new(graph, &[0]),
            surplus: vec![0; graph.families.len()],
            disturbed: Vec::new(),
            awake: Vec::new(),
            is_awake: vec![false; graph.nodes],
            stirred: Vec::new(),
            is_stirred: vec![false; graph.nodes],
            is_deep: true,
            chains: LinKernighan::default(),
            members: Members::default(),
        }
    }

    /// Visits `node` at its cheapest place.
    pub fn add(&mut self, node: usize) {
        let (detour, before) = self.route.cheapest_place(self.graph, node, INSERTION_NEIGHBOURS);
        self.route.insert(node, before);
        self.route.add_cost(self.graph, detour);
        self.count(node, 1);
        self.wake(node);
    }

    /// Stops visiting `node`.
    pub fn skip(&mut self, node: usize) {
        let saving = self.route.saving(self.graph, node);
        self.wake_leg(self.route.previous(node));
        self.wake_leg(node);
        self.route.remove(node);
        self.route.add_cost(self.graph, -saving);
        self.count(node, -1);
    }

    pub fn two_opt(&mut self, change: TwoOpt) {
        [change.0, change.1].into_iter().for_each(|node| self.wake_leg(node));
        change.apply(self.graph, &mut self.route);
    }

    pub fn three_opt(&mut self, change: ThreeOpt) {
        [change.0, change.1, change.2].into_iter().for_each(|node| self.wake_leg(node));
        change.apply(self.graph, &mut self.route);
    }

    /// Makes saving moves around the changed legs until there are none.
    pub fn descend(&mut self, stop: Stop) {
        for _ in steps_until(stop) {
            if let Some(node) = self.awake.pop() {
                self.is_awake[node] = false;
                if self.route.visits(node) {
                    self.reorder(node);
                }
            } else if let Some(node) = self.stirred.pop() {
                if std::mem::take(&mut self.is_stirred[node]) && self.route.visits(node) {
                    self.choose_members(node);
                }
            } else {
                return;
            }
        }
    }

    fn reorder(&mut self, node: usize) {
        let graph = self.graph;
        self.stir(node);
        if self.is_deep && graph.symmetric && self.chains.find(graph, &self.route, node) {
            for index in 0.. {
                let Some(reversal) = self.chains.reversal(&self.route, index) else { break };
                self.two_opt(reversal);
            }
        } else if !self.is_deep
            && graph.symmetric
            && let Some(found) = TwoOpt::find(graph, &self.route, node)
        {
            self.two_opt(found);
        } else if let Some(found) =
            ThreeOpt::find_among(graph, &self.route, node, THREE_OPT_BREADTH)
        {
            self.three_opt(found);
        }
    }

    /// For the stirred stops in a row with `node`, and one more on each side.
    fn choose_members(&mut self, node: usize) {
        if self.route.len() < 2 {
            return;
        }
        let (mut ends, mut count) = ([node; 2], 1);
        for (end, onward) in ends.iter_mut().zip([Route::previous, Route::next]) {
            let mut is_stirred = true;
            while is_stirred && count + 1 < self.route.len() {
                (*end, count) = (onward(&self.route, *end), count + 1);
                is_stirred = std::mem::take(&mut self.is_stirred[*end]);
            }
        }
        let before = self.route.previous(ends[0]);
        let delta = self.members.find(self.graph, &self.route, before, count);
        if self.route.is_saving(delta) {
            for index in 0..self.members.trades.len() {
                let [old, new] = self.members.trades[index];
                self.route.replace(old, new);
                self.wake(new);
            }
            self.route.add_cost(self.graph, delta);
        }
    }

    pub fn wake(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_awake[node], true) {
            self.awake.push(node);
        }
    }

    /// Has the member at a visited `node` chosen anew in the next descent.
    pub fn stir(&mut self, node: usize) {
        if Members::of(self.graph, node).is_some()
            && !std::mem::replace(&mut self.is_stirred[node], true)
        {
            self.stirred.push(node);
        }
    }

    fn wake_leg(&mut self, from: usize) {
        self.wake(from);
        self.wake(self.route.next(from));
    }

    /// Notes that the route has gained or lost `node`.
    pub fn count(&mut self, node: usize, change: i32) {
        let family = self.graph.family_index(node);
        self.surplus[family] += change;
        self.disturbed.push(family);
    }
}
