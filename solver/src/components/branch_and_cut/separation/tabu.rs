//! The thesis's tabu search for violated sets, after Augerat et al. (1998).

use rand::rngs::SmallRng;
use rand::seq::IteratorRandom;

use super::separator::{Round, Separator};
use super::store::{LEAST_VIOLATION, SeparationStore};
use super::support::Support;
use crate::common::ranking::least;

/// The number of seeds that a round tries. The thesis gives no value for this or for the next two.
const SEEDS: usize = 25;
/// The number of moves in the exchange phase.
const EXCHANGES: usize = 30;
/// The number of moves for which a node may not move back.
const TENURE: usize = 5;

/// Searches around random customers.
pub struct TabuSearch {
    /// It stops when the store has this many cuts.
    pub enough: usize,
}

impl Separator for TabuSearch {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, rng: &mut SmallRng) {
        let (support, enough) = (round.support, self.enough);
        let customers: Vec<usize> = support.customers().collect();
        for seed in customers.iter().copied().choose_multiple(rng, SEEDS) {
            if store.len() >= enough || (store.stop)() {
                return;
            }
            let mut search = Search::new(support, &customers, seed);
            search.expand();
            search.propose(store);
            search.exchange(store, enough);
        }
    }
}

/// A set S that holds the seed k, moving to lower `f(S) = x(δ(S)) − 2·y_k`.
struct Search<'a> {
    support: &'a Support<'a>,
    customers: &'a [usize],
    seed: usize,
    inside: Vec<bool>,
    /// For each node, the x between it and S.
    pull: Vec<f64>,
    boundary: f64,
}

impl<'a> Search<'a> {
    fn new(support: &'a Support<'a>, customers: &'a [usize], seed: usize) -> Self {
        let (inside, pull) = (vec![false; support.problem.nodes], vec![0.0; support.problem.nodes]);
        let mut search = Self { support, customers, seed, inside, pull, boundary: 0.0 };
        search.flip(seed);
        search
    }

    /// The change of boundary if `node` changes sides.
    fn change(&self, node: usize) -> f64 {
        let joining = 2.0 * (self.support.visits[node] - self.pull[node]);
        if self.inside[node] { -joining } else { joining }
    }

    fn flip(&mut self, node: usize) {
        self.boundary += self.change(node);
        self.inside[node] ^= true;
        let sign = if self.inside[node] { 1.0 } else { -1.0 };
        for &(other, value) in &self.support.links[node] {
            self.pull[other] += sign * value;
        }
    }

    fn best_move(&self, allowed: impl Fn(usize) -> bool) -> Option<usize> {
        let linked = |&node: &usize| self.pull[node] > LEAST_VIOLATION && allowed(node);
        least(self.customers.iter().copied().filter(linked), |node| self.change(node))
    }

    /// Adds the best neighbour while there is one, then goes back to the best set on the way.
    fn expand(&mut self) {
        let mut added = Vec::new();
        let mut best = (self.boundary, 0);
        while let Some(node) = self.best_move(|node| !self.inside[node]) {
            self.flip(node);
            added.push(node);
            if self.boundary < best.0 - LEAST_VIOLATION {
                best = (self.boundary, added.len());
            }
        }
        added[best.1..].iter().for_each(|&node| self.flip(node));
    }

    /// Moves nodes in and out, proposing each set that is better than those before.
    fn exchange(&mut self, store: &mut SeparationStore, enough: usize) {
        let mut recent = [self.seed; TENURE];
        let mut best = self.boundary;
        for step in 0..EXCHANGES {
            let found = self.best_move(|node| node != self.seed && !recent.contains(&node));
            let Some(node) = found.filter(|_| store.len() < enough) else { return };
            self.flip(node);
            recent[step % TENURE] = node;
            if self.boundary < best - LEAST_VIOLATION {
                best = self.boundary;
                self.propose(store);
            }
        }
    }

    fn propose(&self, store: &mut SeparationStore) {
        let set: Vec<usize> =
            self.customers.iter().copied().filter(|&node| self.inside[node]).collect();
        store.consider(&set);
    }
}
