//! Which of a point's thousands of questions are tried.

use parking_lot::Mutex;

use super::pseudo_costs::{Gains, PseudoCosts};
use super::questions::{Candidate, Examiner};

/// A gain counts as at least this share of the gap, so that the other answer's gain still matters.
const LEAST_GAIN: f64 = 1e-3;

/// The geometric mean of the shares of the gap that the two answers close.
pub fn score(gains: Gains, gap: f64) -> f64 {
    gains.map(|gain| (gain / gap).clamp(LEAST_GAIN, 1.0)).iter().product::<f64>().sqrt()
}

/// Questions of which no two are alike.
#[derive(Default)]
pub struct Shortlist(pub Vec<Candidate>);

impl Shortlist {
    /// Adds up to `count` of the questions that have the best records.
    pub fn add_known(
        &mut self,
        examiner: &Examiner,
        records: &Mutex<PseudoCosts>,
        gap: f64,
        count: usize,
    ) {
        let questions = records.lock().questions();
        let known = Vec::from_iter(questions.into_iter().filter_map(|each| examiner.examine(each)));
        let records = records.lock();
        let rated = |candidate| Some((score(records.predict(&candidate)?, gap), candidate));
        self.add_best(known.into_iter().filter_map(rated), count);
    }

    /// Adds up to `count` of those with the highest ratings.
    pub fn add_best(&mut self, rated: impl Iterator<Item = (f64, Candidate)>, count: usize) {
        let (mut rated, most) = (Vec::from_iter(rated), self.0.len() + count);
        rated.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, candidate) in rated {
            if self.0.len() < most && !self.0.iter().any(|other| other.is_like(&candidate)) {
                self.0.push(candidate);
            }
        }
    }
}
