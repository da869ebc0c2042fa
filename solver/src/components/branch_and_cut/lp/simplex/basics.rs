//! The basic variables, by their places in the basis.

use super::program::Variable;
use super::ratio_test::PRIMAL_TOLERANCE;

/// An updated weight is kept above this, against rounding error.
const LEAST_WEIGHT: f64 = 1e-4;
/// This many places are tested at once, with no branch. Few blocks hold a steeper edge.
const BLOCK: usize = 16;

#[derive(Clone, Default)]
pub struct Basics {
    pub variables: Vec<usize>,
    pub values: Vec<f64>,
    lowers: Vec<f64>,
    uppers: Vec<f64>,
    /// The steepest-edge weights: the squared lengths of the rows of the basis inverse.
    pub weights: Vec<f64>,
}

impl Basics {
    /// Takes new `values`, and reads the bounds again.
    pub fn set_values(&mut self, values: Vec<f64>, all: &[Variable]) {
        self.values = values;
        (self.lowers, self.uppers) =
            self.variables.iter().map(|&at| (all[at].lower, all[at].upper)).unzip();
    }

    /// How far a value is above its upper bound, or below its lower one if this is negative.
    pub fn excess(&self, place: usize) -> f64 {
        excess(self.values[place], self.lowers[place], self.uppers[place])
    }

    /// Steepest-edge pricing: the place whose value is farthest out of bounds, relative to its weight.
    pub fn leaving_place(&self) -> Option<usize> {
        let terms = |places: std::ops::Range<usize>| {
            let bounds = self.lowers[places.clone()].iter().zip(&self.uppers[places.clone()]);
            let values = self.values[places.clone()].iter().zip(bounds);
            let squares =
                values.map(|(&value, (&lower, &upper))| excess(value, lower, upper).powi(2));
            squares.zip(&self.weights[places])
        };
        let is_steeper = |(square, weight): (f64, &f64), steepest: f64| {
            (square > steepest * weight) & (square > PRIMAL_TOLERANCE * PRIMAL_TOLERANCE)
        };
        let (mut best, mut steepest) = (None, 0.0);
        for first in (0..self.values.len()).step_by(BLOCK) {
            let places = first..self.values.len().min(first + BLOCK);
            if terms(places.clone()).fold(false, |any, term| any | is_steeper(term, steepest)) {
                for (place, (square, weight)) in places.clone().zip(terms(places)) {
                    if is_steeper((square, weight), steepest) {
                        (best, steepest) = (Some(place), square / weight);
                    }
                }
            }
        }
        best
    }

    /// Puts the `entering` variable, which has this `index`, in `place`, and returns how far it moves.
    /// `vectors` has the basis inverse times its column, times the pivot row, and times the sum of any
    /// flipped columns.
    pub fn exchange<const N: usize>(
        &mut self,
        place: usize,
        (index, entering): (usize, &Variable),
        vectors: &[[f64; N]],
    ) -> f64 {
        let flipped = |lanes: &[f64; N]| lanes.get(2).copied().unwrap_or(0.0);
        // The row times the inverse has, in its own place, its squared length.
        let (pivot, weight) = (vectors[place][0], vectors[place][1]);
        let step = (self.excess(place) - flipped(&vectors[place])) / pivot;
        let (twice_reciprocal, weight) = (2.0 / pivot, weight / (pivot * pivot));
        for ((value, own), lanes) in self.values.iter_mut().zip(&mut self.weights).zip(vectors) {
            let (column, product) = (lanes[0], lanes[1]);
            *value = *value - flipped(lanes) - step * column;
            let updated = *own + column * (column * weight - twice_reciprocal * product);
            *own = if updated > LEAST_WEIGHT { updated } else { LEAST_WEIGHT };
        }
        (self.variables[place], self.values[place]) = (index, entering.nonbasic_value() + step);
        (self.lowers[place], self.uppers[place]) = (entering.lower, entering.upper);
        self.weights[place] = weight.max(LEAST_WEIGHT);
        step
    }
}

#[inline]
fn excess(value: f64, lower: f64, upper: f64) -> f64 {
    let raised = if value > lower { value } else { lower };
    value - if raised < upper { raised } else { upper }
}
