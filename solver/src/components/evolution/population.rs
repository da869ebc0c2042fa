//! One population, from its first route until it has converged.

use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use super::child::Child;
use super::cycles::{alternating_cycles, links};
use super::edge_frequencies::EdgeFrequencies;
use crate::common::problem::{LEAST_CYCLE, Problem};
use crate::common::route::Route;
use crate::common::stop::Stop;
use crate::components::annealing::WorkingRoute;
use crate::components::local_search::Members;

/// The most children of one pair.
const CHILDREN: usize = 20;
/// A population has converged after this many generations without a better child.
const STAGNANT_GENERATIONS: usize = 3;
/// A child that costs no entropy counts as costing this much.
const LEAST_LOSS: f64 = 1e-3;

pub struct Population<'a> {
    problem: &'a Problem<'a>,
    pub size: usize,
    routes: Vec<Route>,
    frequencies: EdgeFrequencies<'a>,
    child: Child<'a>,
    working: WorkingRoute<'a>,
    rng: SmallRng,
    /// The route whose turn it is, and the turns since one improved.
    turn: usize,
    stagnant_turns: usize,
    /// The work so far: one move for each child, and more for each initial route.
    pub moves: u64,
}

impl<'a> Population<'a> {
    pub fn new(problem: &'a Problem<'a>, size: usize, seed: u64) -> Self {
        let (frequencies, child, working) =
            (EdgeFrequencies::new(problem), Child::new(problem), WorkingRoute::new(problem));
        let (routes, rng) = (Vec::new(), SmallRng::seed_from_u64(seed));
        Self {
            problem,
            size,
            routes,
            frequencies,
            child,
            working,
            rng,
            turn: 0,
            stagnant_turns: 0,
            moves: 0,
        }
    }

    pub fn has_converged(&self) -> bool {
        self.stagnant_turns > STAGNANT_GENERATIONS * self.size
    }

    pub fn best(&self) -> Option<&Route> {
        self.routes.iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))
    }

    /// Goes on for about this many moves, or until it has converged.
    pub fn evolve(&mut self, moves: u64, stop: Stop) {
        let end = self.moves.saturating_add(moves);
        while self.moves < end && !self.has_converged() && !stop() {
            self.step(stop);
        }
    }

    /// Adds one more initial route, or replaces a route by its best child.
    fn step(&mut self, stop: Stop) {
        if self.routes.len() < self.size {
            self.working.is_deep = true;
            self.working.start_afresh(&mut self.rng, stop);
            self.working.is_deep = false;
            let route = self.working.route.clone();
            route.nodes().for_each(|node| _ = self.frequencies.count(node, route.next(node), 1));
            self.moves += route.len() as u64 / 4;
            return self.routes.push(route);
        }
        if self.turn == 0 {
            self.routes.shuffle(&mut self.rng);
        }
        let (turn, next) = (self.turn, (self.turn + 1) % self.size);
        (self.turn, self.stagnant_turns, self.moves) =
            (next, self.stagnant_turns + 1, self.moves + 1);
        if let Some(child) = self.best_child(turn, next, stop) {
            self.frequencies.replace(&self.routes[turn], &child);
            (self.routes[turn], self.stagnant_turns) = (child, 0);
        }
    }

    /// The child that saves most for the entropy that it costs the population.
    fn best_child(&mut self, a: usize, b: usize, stop: Stop) -> Option<Route> {
        let Self { problem, routes, frequencies, child, working, rng, moves, .. } = self;
        let (a, b) = (&routes[a], &routes[b]);
        // In pieces, a route may be too short to have two different legs at a node.
        (a.len().min(b.len()) >= LEAST_CYCLE).then_some(())?;
        let stand_in = |node| {
            let members = Members::of(problem, node).unwrap_or_default();
            members.iter().copied().find(|&member| a.visits(member)).unwrap_or(node)
        };
        let parent = links(problem.nodes, a, |node| node);
        let mut cycles = alternating_cycles(
            &parent,
            &links(problem.nodes, b, stand_in),
            !problem.symmetric,
            rng,
        );
        cycles.shuffle(rng);
        child.start_from(&parent);
        let (mut best, mut best_worth) = (None, 0.0);
        for cycle in cycles.iter().take(CHILDREN) {
            *moves += 1;
            child.reset(&parent);
            child.exchange(cycle);
            let is_final = problem.least_stops() == problem.nodes;
            let Some(start) =
                child.join_subtours(a.at(0)).filter(|_| !is_final || a.is_saving(child.delta))
            else {
                continue;
            };
            working.become_child(
                a,
                &Vec::from_iter(child.subtour(start)),
                &child.changed,
                rng,
                stop,
            );
            if working.route.beats(a.cost()) {
                let loss = -frequencies.replace(a, &working.route);
                frequencies.replace(&working.route, a);
                let worth = (a.cost() - working.route.cost()) / loss.max(LEAST_LOSS);
                if worth > best_worth {
                    (best, best_worth) = (Some(working.route.clone()), worth);
                }
            }
        }
        best
    }
}
