//! The conversion between the instance's costs and those of the LP.
//!
//! The simplex method has absolute tolerances, so costs are scaled to the differences that matter.
//! Those are usually a fixed share of a tour's cost. An exact proof must also tell apart tours that
//! differ by one step, however large their costs are.

use crate::common::precision::{Precision, grid_unit};

/// The [reference](Scale::reference) costs this much in the LP. The simplex method's tolerance is
/// then well below the relative tolerance of a proof.
const SCALED_REFERENCE: f64 = 1024.0;
/// The reference costs this much in the LP when it is the incumbent's cost.
const SCALED_TOUR_COST: f64 = 1e3;
/// A tour of more steps than this is too coarse a reference: the perturbation of the costs would
/// hide differences of dozens of steps.
const MOST_STEPS_IN_A_TOUR: f64 = (1u64 << 25) as f64;
/// The reference is then about this many steps, so that the perturbation is a tenth of one.
const STEPS_IN_A_REFERENCE: f64 = (1u64 << 16) as f64;

/// How one LP's costs are scaled.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The cost of the incumbent when the LP was loaded.
    pub tour_cost: f64,
    /// The cost of which the LP's perturbation and tolerances are shares.
    pub reference: f64,
    /// What the reference costs in the LP.
    pub scaled_reference: f64,
}

impl Scale {
    /// Chooses the scale for tours that cost about `tour_cost`, which must be above 0.
    pub fn new(tour_cost: f64, precision: Precision) -> Self {
        match precision.step(tour_cost).filter(|step| tour_cost > MOST_STEPS_IN_A_TOUR * step) {
            // Both are powers of two, so that scaling rounds no digit of a cost away.
            Some(step) => {
                let reference = grid_unit(STEPS_IN_A_REFERENCE * step, 0);
                Self { tour_cost, reference, scaled_reference: SCALED_REFERENCE }
            }
            None => Self::relative(tour_cost),
        }
    }

    /// The scale whose reference is `tour_cost` itself.
    pub fn relative(tour_cost: f64) -> Self {
        Self { tour_cost, reference: tour_cost, scaled_reference: SCALED_TOUR_COST }
    }

    /// Converts a cost to the LP's units.
    pub fn to_lp(self, cost: f64) -> f64 {
        cost / self.reference * self.scaled_reference
    }

    /// Converts a value in the LP's units to a cost.
    pub fn to_cost(self, value: f64) -> f64 {
        value / self.scaled_reference * self.reference
    }
}
