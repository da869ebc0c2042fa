//! Choosing which of a point's thousands of branching candidates get a trial.

use parking_lot::Mutex;

use super::candidates::{Candidate, CandidateFinder};
use crate::components::branch_and_cut::tree::pseudo_costs::{Gains, PseudoCosts};

/// A gain counts as at least this share of the gap, so that the other branch's gain still matters.
const LEAST_GAIN: f64 = 1e-3;

/// The product score: the geometric mean of the shares of the gap that the two branches close.
pub fn score(gains: Gains, gap: f64) -> f64 {
    gains.map(|gain| (gain / gap).clamp(LEAST_GAIN, 1.0)).iter().product::<f64>().sqrt()
}

/// Candidates of which no two are alike.
#[derive(Default)]
pub struct Shortlist(pub Vec<Candidate>);

impl Shortlist {
    /// Adds up to `count` of the disjunctions that have the best pseudo-costs.
    pub fn add_known(
        &mut self,
        finder: &CandidateFinder,
        records: &Mutex<PseudoCosts>,
        gap: f64,
        count: usize,
    ) {
        let disjunctions = records.lock().disjunctions();
        let known =
            Vec::from_iter(disjunctions.into_iter().filter_map(|each| finder.examine(each)));
        let records = records.lock();
        let rated = |candidate: Candidate| {
            Some((score(records.predict(&candidate.disjunction, candidate.value)?, gap), candidate))
        };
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
