//! When a lower bound rules out a better tour.

use super::edge::Edge;
use crate::graph::Graph;

/// With real costs, a tour counts as better only if it saves more than this share.
pub const RELATIVE_TOLERANCE: f64 = 1e-9;
/// Below this, sums of whole costs are exact in floating point.
const EXACT_SUMS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// What the costs of an instance allow a bound to conclude.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    whole_costs: bool,
}

impl Precision {
    /// For tours made of `edges`.
    pub fn of(graph: &Graph, edges: &[Edge]) -> Self {
        Self { whole_costs: edges.iter().all(|edge| edge.cost(graph).fract() == 0.0) }
    }

    /// The most that a tour can cost and still count as better than `cost`.
    pub fn cutoff(self, cost: f64) -> f64 {
        if self.whole_costs && cost < EXACT_SUMS {
            cost.ceil() - 1.0
        } else {
            (cost * (1.0 - RELATIVE_TOLERANCE)).next_down()
        }
    }

    /// A lower bound, raised to the next cost that a tour could have.
    pub fn tighten(self, bound: f64) -> f64 {
        if self.whole_costs { bound.ceil() } else { bound }
    }
}
