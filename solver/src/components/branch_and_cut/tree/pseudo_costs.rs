//! Pseudo-costs: what strong branching has shown about each disjunction.

use rustc_hash::FxHashMap;

use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::restrictions::Disjunction;

/// The best disjunctions are remembered, between this many and twice as many. Each node examines
/// them all.
const CAPACITY: usize = 300;
/// The weight of the newest trial. The tree moves on, so old ones fade.
const RECENCY: f64 = 0.5;

/// What the LP's objective gains in the down branch and in the up branch.
pub type Gains = [f64; 2];

/// For each disjunction, the gain for each unit by which a branch moved its value.
#[derive(Default)]
pub struct PseudoCosts(pub(super) FxHashMap<Disjunction, Gains>);

impl PseudoCosts {
    pub fn disjunctions(&self) -> Vec<Disjunction> {
        self.0.keys().cloned().collect()
    }

    pub fn predict(&self, disjunction: &Disjunction, value: f64) -> Option<Gains> {
        self.0.get(disjunction).map(|[if_down, if_up]| [if_down * value, if_up * (1.0 - value)])
    }

    pub fn learn(&mut self, disjunction: &Disjunction, value: f64, [if_down, if_up]: Gains) {
        if self.0.len() >= 2 * CAPACITY {
            let mut all = Vec::from_iter(self.0.drain());
            keep_least(&mut all, CAPACITY, |(_, [if_down, if_up])| -if_down * if_up);
            self.0.extend(all);
        }
        let rates = [if_down / value, if_up / (1.0 - value)];
        let known = self.0.entry(disjunction.clone()).or_insert(rates);
        *known = [0, 1].map(|up| known[up] + RECENCY * (rates[up] - known[up]));
    }
}
