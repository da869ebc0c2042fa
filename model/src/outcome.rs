//! What a solver reports, while it runs and when it ends.

use serde::{Deserialize, Serialize};

use crate::{Statistics, Tour};

/// Costs within this share of each other count as equal, unless they are exact. It is the
/// tolerance of [`Status::Optimal`].
pub const TOLERANCE: f64 = 1e-9;

/// What is known about a run's tour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// Proved to cost least: exactly if all costs are whole, and else to within 10⁻⁹ of its cost.
    Optimal,
    /// Valid, but a cheaper one may exist.
    Feasible,
}

impl Status {
    /// Whether a proof of a tour of this `cost` could end with this lower bound.
    pub fn may_be_optimal(cost: f64, lower_bound: f64) -> bool {
        lower_bound >= cost * (1.0 - TOLERANCE)
    }
}

/// Which side of the optimum a bound is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BoundKind {
    /// No tour costs less.
    Lower,
    /// Some tour costs this much.
    Upper,
}

/// A bound that has just improved.
#[derive(Clone, Copy, Debug)]
pub enum Improvement<'a> {
    /// A cheaper tour.
    Tour(&'a Tour),
    /// A higher lower bound.
    LowerBound(f64),
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best tour found.
    pub tour: Tour,
    /// No tour costs less. It equals the tour's cost after an exact proof, and is within 10⁻⁹ of it
    /// after any other. Heuristics give none.
    pub lower_bound: Option<f64>,
    /// The run's wall-clock time.
    pub seconds: f64,
    /// When the tour was found, or an earlier one that it does not [beat](Tour::beats).
    pub seconds_to_best: f64,
    /// How the search went.
    pub statistics: Statistics,
    proved: bool,
}

impl Outcome {
    /// Gathers the result of a run.
    pub fn new(
        tour: Tour,
        lower_bound: Option<f64>,
        seconds: f64,
        seconds_to_best: f64,
        statistics: Statistics,
    ) -> Self {
        Self { tour, lower_bound, seconds, seconds_to_best, statistics, proved: false }
    }

    /// Says whether the run has proved its tour, which a bound just below its cost does not show.
    pub fn proved(self, proved: bool) -> Self {
        Self { proved, ..self }
    }

    /// `Optimal` when the lower bound has reached the tour's cost, or a proof has left it just below.
    pub fn status(&self) -> Status {
        match self.lower_bound {
            Some(bound) if bound >= self.tour.cost() => Status::Optimal,
            Some(bound) if self.proved && Status::may_be_optimal(self.tour.cost(), bound) => {
                Status::Optimal
            }
            _ => Status::Feasible,
        }
    }
}

/// The gap `100·(UB−LB)/LB`. There is none when the lower bound is 0 and the cost is not.
pub fn gap_percent(cost: f64, lower_bound: f64) -> Option<f64> {
    if cost == lower_bound {
        Some(0.0)
    } else {
        (lower_bound > 0.0).then(|| 100.0 * (cost - lower_bound) / lower_bound)
    }
}
