//! When a heuristic ends, and how far along it is.

use crate::run::Run;

/// Steps of linear time between two looks at the clock: a fraction of a second at any size.
const STEPS_PER_LOOK: usize = 256;

/// Whether the run has ended.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Counts from 0 until `stop`, which it asks only now and then.
pub fn steps_until(stop: Stop) -> impl Iterator<Item = usize> {
    (0usize..).take_while(move |step| !((step + 1).is_multiple_of(STEPS_PER_LOOK) && stop()))
}

/// Counts a heuristic's iterations against the limits in the run's settings.
pub struct Stopping<'a> {
    run: &'a Run<'a>,
    iterations: u64,
    last_improvement: u64,
    best: f64,
}

impl<'a> Stopping<'a> {
    pub fn new(run: &'a Run<'a>) -> Self {
        Self { run, iterations: 0, last_improvement: 0, best: run.cost() }
    }

    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Counts iterations that have just ended.
    pub fn count(&mut self, iterations: u64) {
        self.iterations += iterations;
        if self.run.cost() < self.best {
            self.best = self.run.cost();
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
