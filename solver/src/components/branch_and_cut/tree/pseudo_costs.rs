//! Pseudo-costs: what strong branching has shown about each disjunction.

use rustc_hash::FxHashMap;

use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::restrictions::Disjunction;

/// The best disjunctions are remembered, between this many and twice as many. Each node examines
/// them all.
const CAPACITY: usize = 300;
/// The weight of the newest trial. The tree moves on, so old ones fade.
const RECENCY: f64 = 0.5;
/// The trials that other runs are told of at once.
pub const MOST_NEWS: usize = 24;

/// What the LP's objective gains in the down branch and in the up branch.
pub type Gains = [f64; 2];

/// For each disjunction, the gain for each unit by which a branch moved its value.
#[derive(Default)]
pub struct PseudoCosts {
    pub(super) rates: FxHashMap<Disjunction, Gains>,
    /// The best of this run's own trials that no other run has been told of.
    news: Vec<(Disjunction, Gains)>,
}

impl PseudoCosts {
    pub fn disjunctions(&self) -> Vec<Disjunction> {
        self.rates.keys().cloned().collect()
    }

    pub fn predict(&self, disjunction: &Disjunction, value: f64) -> Option<Gains> {
        self.rates.get(disjunction).map(|[if_down, if_up]| [if_down * value, if_up * (1.0 - value)])
    }

    pub fn learn(&mut self, disjunction: &Disjunction, value: f64, [if_down, if_up]: Gains) {
        let rates = [if_down / value, if_up / (1.0 - value)];
        self.blend(disjunction.clone(), rates);
        if self.news.len() >= 2 * MOST_NEWS {
            self.news = self.take_news();
        }
        self.news.push((disjunction.clone(), rates));
    }

    pub fn take_news(&mut self) -> Vec<(Disjunction, Gains)> {
        keep_best(&mut self.news, MOST_NEWS);
        std::mem::take(&mut self.news)
    }

    /// Takes in a trial's gains for each unit.
    pub fn blend(&mut self, disjunction: Disjunction, rates: Gains) {
        if self.rates.len() >= 2 * CAPACITY {
            let mut all = Vec::from_iter(self.rates.drain());
            keep_best(&mut all, CAPACITY);
            self.rates.extend(all);
        }
        let known = self.rates.entry(disjunction).or_insert(rates);
        *known = [0, 1].map(|up| known[up] + RECENCY * (rates[up] - known[up]));
    }
}

fn keep_best(all: &mut Vec<(Disjunction, Gains)>, count: usize) {
    keep_least(all, count, |(_, [if_down, if_up])| -if_down * if_up);
}
