//! One solver's runs on one instance.

use crate::run::{JobState, Run};

#[derive(Clone, Default)]
pub struct Sample {
    pub runs: Vec<Run>,
}

impl Sample {
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn count(&self, state: JobState) -> usize {
        self.runs.iter().filter(|run| run.state == state).count()
    }

    pub fn is_complete(&self) -> bool {
        !self.is_empty() && self.runs.iter().all(Run::is_done)
    }

    /// The cheapest tour's cost (UB).
    pub fn best(&self) -> Option<f64> {
        self.runs.iter().filter_map(|run| run.cost).reduce(f64::min)
    }

    /// The highest lower bound (LB).
    pub fn lower_bound(&self) -> Option<f64> {
        self.runs.iter().filter_map(|run| run.lower_bound).reduce(f64::max)
    }

    /// Whether its lower bound is only a [claim](Run::is_bound_claimed).
    pub fn is_bound_claimed(&self) -> bool {
        let gives_it = |run: &&Run| run.lower_bound == self.lower_bound();
        self.lower_bound().is_some() && self.runs.iter().filter(gives_it).all(Run::is_bound_claimed)
    }

    pub fn is_proved(&self) -> bool {
        self.runs.iter().any(|run| run.optimal)
    }

    /// Whether a checked certificate stands behind its proof, or else behind its lower bound.
    pub fn is_verified(&self) -> bool {
        let is_best =
            |run: &Run| run.optimal || (!self.is_proved() && run.lower_bound == self.lower_bound());
        self.runs.iter().any(|run| run.verified && is_best(run))
    }

    /// There is none unless every run is done and independent: the mean of those that happened to
    /// finish would flatter the solver.
    pub fn mean(&self, value: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        mean(self.runs.iter().map(|run| value(run).filter(|_| run.is_done() && !run.shared)))
    }

    /// The time by which more than half of the runs had reached some goal. It is infinite if no
    /// more than half ever did, and a run that is not done never did.
    pub fn median_time(&self, time: impl Fn(&Run) -> Option<f64>) -> f64 {
        let time = |run: &Run| time(run).filter(|_| run.is_done()).unwrap_or(f64::INFINITY);
        let mut times = Vec::from_iter(self.runs.iter().map(time));
        times.sort_by(f64::total_cmp);
        times.get(times.len() / 2).copied().unwrap_or(f64::INFINITY)
    }
}

/// The mean of some values, if there are any and none is missing.
pub fn mean(values: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let values: Vec<f64> = values.into_iter().collect::<Option<_>>()?;
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}
