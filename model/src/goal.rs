//! The target cost or gap at which the user wants a run to stop.

use crate::{Settings, gap_percent};

/// The `target` and the `gap` of some settings.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    target: Option<f64>,
    gap: Option<f64>,
}

impl Goal {
    /// The goal that the settings state, which may be none.
    pub fn of(settings: &Settings) -> Self {
        Self { target: settings.target, gap: settings.gap }
    }

    /// Moves the goal out of the settings, for a caller that will check it itself.
    pub fn take(settings: &mut Settings) -> Self {
        Self { target: settings.target.take(), gap: settings.gap.take() }
    }

    /// Whether a run with these bounds may stop.
    pub fn is_met(self, cost: f64, lower_bound: Option<f64>) -> bool {
        let gap = lower_bound.and_then(|bound| gap_percent(cost, bound));
        self.target >= Some(cost) || (gap.is_some() && gap <= self.gap)
    }
}
