//! Deciding when branching is likely to gain more than another round of cuts.

use crate::engine::model::precision::RELATIVE_TOLERANCE;

/// The rounds over which progress is judged, and the share of the gap that they must close. The
/// root is patient, because its cuts serve the whole tree.
const AT_ROOT: (usize, f64) = (15, 0.03);
const BELOW_ROOT: (usize, f64) = (3, 0.12);

/// The LP's values in the rounds of one subproblem.
pub struct TailingOff {
    rounds: usize,
    share: f64,
    objectives: Vec<f64>,
}

impl TailingOff {
    pub fn new(depth: u32) -> Self {
        let (rounds, share) = if depth == 0 { AT_ROOT } else { BELOW_ROOT };
        Self { rounds, share, objectives: Vec::new() }
    }

    /// Whether the last round raised the objective by more than rounding error.
    pub fn has_risen(&self) -> bool {
        matches!(self.objectives[..], [.., before, now] if now > before * (1.0 + RELATIVE_TOLERANCE))
    }

    /// Records a round's `objective`, and judges it against the `gap` that is left.
    pub fn is_stalled(&mut self, objective: f64, gap: f64) -> bool {
        self.objectives.push(objective);
        let earlier = self.objectives.iter().rev().nth(self.rounds);
        // A fall means that pricing found edges, which deserve their cuts.
        earlier.is_some_and(|earlier| (objective - earlier).abs() < self.share * gap)
    }
}
