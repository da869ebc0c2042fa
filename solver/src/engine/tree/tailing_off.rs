//! Deciding when branching is likely to gain more than another round of cuts.

use crate::frontier::precision::RELATIVE_TOLERANCE;

/// The rounds over which progress is judged, the share of the gap that they must close, and the most
/// mean legs that the gap counts as. A wider one needs a large tree, in which a branch gains a fraction
/// of a leg and cuts pay for longer. The root is patient, because its cuts serve the whole tree.
const AT_ROOT: (usize, f64, f64) = (5, 0.05, 0.3);
const BELOW_ROOT: (usize, f64, f64) = (3, 0.15, 0.7);

/// How the rounds are going.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Brisk,
    /// The root has stalled once, and goes on with every kind of cut in every round.
    Slow,
    Stalled,
}

/// The LP's values in the rounds of one subproblem.
pub struct TailingOff {
    is_root: bool,
    legs: f64,
    objectives: Vec<f64>,
    /// The rounds before the pace became slow, if it has.
    brisk_rounds: Option<usize>,
}

impl TailingOff {
    pub fn new(depth: u32, legs: usize) -> Self {
        Self { is_root: depth == 0, legs: legs as f64, objectives: Vec::new(), brisk_rounds: None }
    }

    /// Whether the last round raised the objective by more than rounding error.
    pub fn has_risen(&self) -> bool {
        matches!(self.objectives[..], [.., before, now] if now > before * (1.0 + RELATIVE_TOLERANCE))
    }

    /// Records a round's `objective`, and judges it against the `gap` that is left.
    pub fn judge(&mut self, objective: f64, gap: f64) -> Pace {
        let (rounds, share, most_legs) = if self.is_root { AT_ROOT } else { BELOW_ROOT };
        let gap = gap.min(most_legs * objective / self.legs).max(f64::MIN_POSITIVE);
        self.objectives.push(objective);
        let earlier = self.objectives[self.brisk_rounds.unwrap_or(0)..].iter().rev().nth(rounds);
        // A fall means that pricing found edges, which deserve their cuts.
        if earlier.is_some_and(|earlier| (objective - earlier).abs() < share * gap) {
            if !self.is_root || self.brisk_rounds.is_some() {
                return Pace::Stalled;
            }
            self.brisk_rounds = Some(self.objectives.len() - 2);
        }
        if self.brisk_rounds.is_some() { Pace::Slow } else { Pace::Brisk }
    }
}
