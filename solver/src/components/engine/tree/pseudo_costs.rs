//! What trials have shown about each question.

use rustc_hash::FxHashMap;

use super::questions::Candidate;
use crate::common::ranking::keep_least;
use crate::components::engine::model::restrictions::Question;

/// Between this many questions and twice as many are remembered, the best ones. Each node examines them all.
const CAPACITY: usize = 300;
/// The weight of the newest trial. The tree moves on, so old ones fade.
const RECENCY: f64 = 0.5;

/// What the LP gains by "no", and by "yes".
pub type Gains = [f64; 2];

/// For each question, the gain for each unit by which an answer moved its value.
#[derive(Default)]
pub struct PseudoCosts(FxHashMap<Question, Gains>);

impl PseudoCosts {
    pub fn questions(&self) -> Vec<Question> {
        self.0.keys().cloned().collect()
    }

    pub fn predict(&self, Candidate { question, value, .. }: &Candidate) -> Option<Gains> {
        self.0.get(question).map(|[no, yes]| [no * value, yes * (1.0 - value)])
    }

    pub fn learn(&mut self, Candidate { question, value, .. }: &Candidate, [no, yes]: Gains) {
        if self.0.len() >= 2 * CAPACITY {
            let mut all = Vec::from_iter(self.0.drain());
            keep_least(&mut all, CAPACITY, |(_, [no, yes])| -no * yes);
            self.0.extend(all);
        }
        let rates = [no / value, yes / (1.0 - value)];
        let known = self.0.entry(question.clone()).or_insert(rates);
        *known = [0, 1].map(|answer| known[answer] + RECENCY * (rates[answer] - known[answer]));
    }
}
