//! When a heuristic ends, and how far along it is.

use crate::common::run::Run;

/// Counts a heuristic's iterations against the limits in the run's settings.
pub struct Stopping<'a> {
    run: &'a Run<'a>,
    iterations: u64,
    last_improvement: u64,
    best: f64,
}

impl<'a> Stopping<'a> {
    pub fn new(run: &'a Run<'a>) -> Self {
        Self { run, iterations: 0, last_improvement: 0, best: run.incumbent_cost() }
    }

    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Counts iterations that have just ended.
    pub fn count(&mut self, iterations: u64) {
        self.iterations += iterations;
        if self.run.incumbent_cost() < self.best {
            self.best = self.run.incumbent_cost();
            self.last_improvement = self.iterations;
        }
    }

    /// How many more iterations the limits allow, should none of them improve.
    pub fn iterations_left(&self) -> u64 {
        let settings = self.run.settings;
        let stagnant_at =
            settings.stagnation.map(|most| self.last_improvement.saturating_add(most));
        let end = settings.iterations.into_iter().chain(stagnant_at).min();
        end.unwrap_or(u64::MAX).saturating_sub(self.iterations)
    }

    pub fn is_done(&self) -> bool {
        self.iterations_left() == 0 || self.run.should_stop()
    }

    /// The share of the run that has passed (t/T). With an iteration limit it ignores the clock, so
    /// that a seed always gives the same tour.
    pub fn progress(&self) -> f64 {
        let share = match self.run.settings.iterations {
            Some(limit) => self.iterations as f64 / limit as f64,
            None => self.run.seconds() / self.run.settings.time_limit,
        };
        share.min(1.0)
    }
}
