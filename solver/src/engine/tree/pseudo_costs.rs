//! What strong branching has learnt about each question.

use std::collections::HashMap;

use crate::engine::model::restrictions::Question;

/// The most questions remembered. Past it, all are forgotten and the useful ones soon relearnt.
const MOST_QUESTIONS: usize = 200_000;
/// The weight of the newest trial. The tree moves on, so old ones fade.
const RECENCY: f64 = 0.5;

/// For each question, the LP's gain for each unit by which "no" and "yes" moved its value.
#[derive(Default)]
pub struct PseudoCosts(HashMap<Question, [f64; 2]>);

impl PseudoCosts {
    /// The likely gains of "no" and "yes" where the question's value is `value`.
    pub fn predict(&self, question: &Question, value: f64) -> Option<[f64; 2]> {
        self.0.get(question).map(|[no, yes]| [no * value, yes * (1.0 - value)])
    }

    pub fn learn(&mut self, question: &Question, value: f64, [no, yes]: [f64; 2]) {
        if self.0.len() >= MOST_QUESTIONS {
            self.0.clear();
        }
        let rates = [no / value, yes / (1.0 - value)];
        let known = self.0.entry(question.clone()).or_insert(rates);
        *known = [0, 1].map(|answer| known[answer] + RECENCY * (rates[answer] - known[answer]));
    }
}
