//! Deciding when branching is likely to gain more than another round of cuts.

use crate::common::precision::RELATIVE_TOLERANCE;

/// Cutting has stalled when the last `rounds` have moved the objective by less than `share` of the gap.
struct Stall {
    rounds: usize,
    share: f64,
    /// The gap counts as at most this many times the mean cost of a leg. A wider gap needs a large
    /// tree, in which a branch gains only a fraction of a leg, so cuts pay for longer.
    most_legs: f64,
}

/// The root goes on longest, because its cuts serve the whole tree.
const AT_ROOT: Stall = Stall { rounds: 5, share: 0.05, most_legs: 0.3 };
const BELOW_ROOT: Stall = Stall { rounds: 3, share: 0.2, most_legs: 0.7 };
/// A gap of several legs means thousands of subproblems. The root's share is then divided by the
/// square of the gap in legs, but by at most this.
const MOST_PATIENCE: f64 = 9.0;
/// With more threads than this, the patience falls in proportion. They shorten the tree far more
/// than the root.
const PATIENT_THREADS: f64 = 2.0;
/// Under a narrow gap the tree is too small to keep the threads busy, so cutting ends sooner still:
/// rounds follow each other, but branches run side by side. The share is multiplied by up to this, and
/// at the root by its square.
const MOST_HURRY: f64 = 4.0;

/// The threads that a subproblem's children could keep busy.
#[derive(Clone, Copy)]
pub struct Threads {
    /// Those of this run, and of the runs that wait for a part of its tree.
    pub in_all: usize,
    /// Those of this run, for each that has a subproblem.
    pub per_subproblem: f64,
}

/// How the rounds are going.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Fast,
    /// The root has stalled once, in no hurry, and goes on with every kind of cut in every round.
    Slow,
    Stalled,
}

/// The LP's values in the rounds of one subproblem.
pub struct TailingOff {
    is_root: bool,
    legs: f64,
    objectives: Vec<f64>,
    /// The rounds before progress became slow, if it has.
    fast_rounds: Option<usize>,
}

impl TailingOff {
    pub fn new(depth: u32, legs: f64) -> Self {
        Self { is_root: depth == 0, legs, objectives: Vec::new(), fast_rounds: None }
    }

    /// Goes on after the rounds that had these `objectives`.
    pub fn after(self, objectives: Vec<f64>) -> Self {
        Self { objectives, ..self }
    }

    /// All objectives but the last. The LP reaches that one again when it is next loaded.
    pub fn into_earlier_objectives(mut self) -> Vec<f64> {
        self.objectives.pop();
        self.objectives
    }

    /// Whether the last round raised the objective by more than rounding error.
    pub fn has_risen(&self) -> bool {
        matches!(self.objectives[..], [.., before, now] if now > before * (1.0 + RELATIVE_TOLERANCE))
    }

    /// Records a round's `objective`, and judges it against the `gap` that is left.
    pub fn judge(&mut self, objective: f64, gap: f64, threads: Threads) -> Progress {
        let Stall { rounds, share, most_legs } = if self.is_root { AT_ROOT } else { BELOW_ROOT };
        let leg = objective / self.legs;
        let width = (gap / leg).powi(2).clamp(1.0, MOST_PATIENCE);
        let hurry = ((threads.per_subproblem / PATIENT_THREADS).min(MOST_HURRY) / width).max(1.0);
        // Threads share the tree but not the root, so only one's part of the width earns patience.
        let width_for_each = (width * (PATIENT_THREADS / threads.in_all as f64).min(1.0)).max(1.0);
        let patience = if self.is_root { width_for_each / hurry.powi(2) } else { 1.0 / hurry };
        let gap = (gap.min(most_legs * leg) / patience).max(f64::MIN_POSITIVE);
        self.objectives.push(objective);
        let latest =
            self.objectives[self.fast_rounds.unwrap_or(0)..].rchunks_exact(rounds + 1).next();
        // A fall means that pricing found edges, which deserve their cuts.
        let is_near = |earlier: &f64| (objective - earlier).abs() < share * gap;
        if latest.is_some_and(|latest| latest.iter().all(is_near)) {
            if !self.is_root || self.fast_rounds.is_some() || hurry > 1.0 {
                return Progress::Stalled;
            }
            self.fast_rounds = Some(self.objectives.len() - 2);
        }
        if self.fast_rounds.is_some() { Progress::Slow } else { Progress::Fast }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALONE: Threads = Threads { in_all: 1, per_subproblem: 1.0 };
    const CREEPING: [f64; 6] = [0.0, 0.01, 0.02, 0.03, 0.04, 0.05];

    /// The progress after the last of these rounds, in a tour of 100 legs of about 10.
    fn progress(depth: u32, gap: f64, gains: &[f64], threads: Threads) -> Progress {
        let mut tailing_off = TailingOff::new(depth, 100.0);
        gains
            .iter()
            .map(|gain| tailing_off.judge(1000.0 + gain, gap, threads))
            .reduce(|_, last| last)
            .unwrap()
    }

    #[test]
    fn a_fall_and_a_rise_that_cancel_are_no_stall() {
        assert!(progress(1, 5.0, &[0.0, 0.1, 0.2, 0.3], ALONE) == Progress::Stalled);
        assert!(progress(1, 5.0, &[0.0, -4.0, -2.0, 0.3], ALONE) == Progress::Fast);
    }

    #[test]
    fn the_root_of_a_large_tree_is_more_patient() {
        assert!(progress(0, 5.0, &CREEPING, ALONE) == Progress::Slow);
        assert!(progress(0, 40.0, &CREEPING, ALONE) == Progress::Fast);
        assert!(progress(0, 40.0, &CREEPING, Threads { in_all: 32, ..ALONE }) == Progress::Slow);
    }

    #[test]
    fn idle_threads_end_the_cutting_early_but_only_under_a_narrow_gap() {
        let rising = CREEPING.map(|gain| 40.0 * gain);
        let [idle, busy] = [8.0, 1.0].map(|per_subproblem| Threads { in_all: 8, per_subproblem });
        assert!(progress(0, 5.0, &rising, idle) == Progress::Stalled);
        assert!(progress(0, 40.0, &rising, idle) == Progress::Fast);
        assert!(progress(1, 5.0, &rising, idle) == Progress::Stalled);
        assert!(progress(1, 5.0, &rising, busy) == Progress::Fast);
    }
}
