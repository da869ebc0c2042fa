//! A route in the middle of a ruin-and-recreate move, when its families may be out of balance.

use crate::graph::Graph;
use crate::local_search::{Move, ThreeOpt, TwoOpt};
use crate::route::{INSERTION_NEIGHBOURS, Route};
use crate::stop::{Stop, steps_until};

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

    /// Makes saving 2-opt and 3-opt moves around the changed legs until there are none.
    pub fn descend(&mut self, stop: Stop) {
        let graph = self.graph;
        for _ in steps_until(stop) {
            let Some(node) = self.awake.pop() else { return };
            self.is_awake[node] = false;
            if !self.route.visits(node) {
                continue;
            }
            let reversal = graph.symmetric.then(|| TwoOpt::find(graph, &self.route, node));
            if let Some(found) = reversal.flatten() {
                self.two_opt(found);
            } else if let Some(found) =
                ThreeOpt::find_among(graph, &self.route, node, THREE_OPT_BREADTH)
            {
                self.three_opt(found);
            }
        }
    }

    pub fn wake(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_awake[node], true) {
            self.awake.push(node);
        }
    }

    fn wake_leg(&mut self, from: usize) {
        self.wake(from);
        self.wake(self.route.next(from));
    }

    fn count(&mut self, node: usize, change: i32) {
        let family = self.graph.family_index(node);
        self.surplus[family] += change;
        self.disturbed.push(family);
    }
}
