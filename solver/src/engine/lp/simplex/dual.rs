//! The dual simplex method, with steepest edge. Since every variable has two bounds, any basis is
//! dual feasible after some flips, and there is no first phase.

use super::elimination::Elimination;
use super::inverse::{Inverse, gather};
use super::program::{Matrix, Standing, Variable};
use super::ratio::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, RatioTest};
use super::sparse::Entry;

/// A variable is flipped when its reduced cost is wrong by this many tolerances.
const FLIP_TOLERANCE: f64 = 4.0 * DUAL_TOLERANCE;
/// The pivot by its row and by its column may differ by this share.
const PIVOT_ERROR: f64 = 1e-7;
/// An updated weight is kept above this, against rounding error.
const LEAST_WEIGHT: f64 = 1e-4;

/// What came of an iteration.
pub enum Step {
    Made,
    Optimal,
    Infeasible,
    Inaccurate,
}

/// The variable in one place of the basis.
#[derive(Clone, Copy, Default)]
struct Basic {
    variable: usize,
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared length of its row of the inverse.
    weight: f64,
}

impl Basic {
    #[inline]
    fn excess(&self) -> f64 {
        let (above, below) = (self.value - self.upper, self.value - self.lower);
        (if above > 0.0 { above } else { 0.0 }) + (if below < 0.0 { below } else { 0.0 })
    }
}

/// All that iterations change. A copy can take the method back to where it was.
#[derive(Clone, Default)]
pub struct Dual {
    /// The columns, and then the slacks.
    pub variables: Vec<Variable>,
    pub reduced_costs: Vec<f64>,
    pub objective: f64,
    pub inverse: Inverse,
    /// The last row of the inverse, with the sign that makes it a ray if it showed infeasibility.
    pub row: Vec<f64>,
    basics: Vec<Basic>,
    /// 1 at a lower bound, -1 at an upper one, and 0 for a variable that is basic or fixed.
    directions: Vec<f64>,
    ratio_test: RatioTest,
    sparse_row: Vec<Entry>,
    pivot_row: Vec<f64>,
    /// The entering column, the row, and the flips, each to be multiplied by the inverse.
    vectors: Vec<[f64; 3]>,
}

impl Dual {
    /// Factorises the basis that the standings give. If it is none, slacks make it one.
    pub fn factorise(&mut self, matrix: &Matrix, elimination: &mut Elimination) {
        let (columns, slacks) = self.variables.split_at(matrix.columns.len());
        let basic =
            Vec::from_iter((0..columns.len()).filter(|&at| columns[at].standing.is_basic()));
        let entries = Vec::from_iter(basic.iter().map(|&column| &matrix.columns[column][..]));
        elimination.run(&entries, slacks.iter().map(|slack| slack.standing.is_basic()));
        self.inverse.load(elimination);

        let mut places = Vec::from_iter(columns.len()..self.variables.len());
        elimination.pivots.iter().for_each(|pivot| places[pivot.row] = basic[pivot.column]);
        self.row.resize(places.len(), 0.0);
        self.basics.clear();
        for (place, &variable) in places.iter().enumerate() {
            let weight = match self.variables[variable].standing {
                Standing::Basic(weight) if weight > 0.0 => weight.into(),
                _ if basic.is_empty() => 1.0,
                _ => {
                    self.inverse.row(place, &mut self.row);
                    self.row.iter().map(|value| value * value).sum()
                }
            };
            self.basics.push(Basic { variable, weight, ..Basic::default() });
        }
        basic.into_iter().for_each(|column| self.variables[column].standing = Standing::Lower);
        self.note_weights();
    }

    /// Writes the weights into the standings, where they outlast changes to the program.
    pub fn note_weights(&mut self) {
        for basic in &self.basics {
            self.variables[basic.variable].standing = Standing::Basic(basic.weight as f32);
        }
    }

    /// Computes the reduced costs anew.
    pub fn price(&mut self, matrix: &Matrix) {
        for (cost, basic) in self.row.iter_mut().zip(&self.basics) {
            *cost = self.variables[basic.variable].cost;
        }
        self.inverse.solve_transposed(&mut self.row, 0);
        gather(self.row.iter().copied(), &mut self.sparse_row);
        self.reduced_costs.resize(self.variables.len(), 0.0);
        matrix.combine_rows(&self.sparse_row, &mut self.reduced_costs);
        for (reduced, variable) in self.reduced_costs.iter_mut().zip(&self.variables) {
            *reduced = variable.cost - *reduced;
        }
    }

    /// Moves each variable outside the basis to the bound that its reduced cost favours by more than
    /// `leniency` times the tolerance, and computes the values anew.
    pub fn evaluate(&mut self, matrix: &Matrix, leniency: f64) {
        let mut values = vec![[0.0]; self.basics.len()];
        self.directions.clear();
        self.objective = 0.0;
        for (index, variable) in self.variables.iter_mut().enumerate() {
            let reduced = self.reduced_costs[index];
            if !variable.standing.is_basic() && reduced.abs() > leniency * FLIP_TOLERANCE {
                variable.standing = if reduced > 0.0 { Standing::Lower } else { Standing::Upper };
            }
            self.directions.push(direction(variable));
            let value = resting_value(variable);
            if value != 0.0 {
                self.objective += variable.cost * value;
                matrix.for_column(index, |row, entry| values[row][0] -= entry * value);
            }
        }
        self.inverse.solve(&mut values);
        for (basic, [value]) in self.basics.iter_mut().zip(values) {
            let Variable { lower, upper, cost, .. } = self.variables[basic.variable];
            *basic = Basic { value, lower, upper, ..*basic };
            self.objective += cost * value;
        }
    }

    /// The value of each variable.
    pub fn values(&self) -> Vec<f64> {
        let mut values = Vec::from_iter(self.variables.iter().map(resting_value));
        self.basics.iter().for_each(|basic| values[basic.variable] = basic.value);
        values
    }

    pub fn iterate(&mut self, matrix: &Matrix) -> Step {
        let Some(place) = self.leaving_place() else { return Step::Optimal };
        let excess = self.basics[place].excess();
        self.inverse.row(place, &mut self.row);
        gather(self.row.iter().copied(), &mut self.sparse_row);
        self.pivot_row.resize(self.variables.len(), 0.0);
        matrix.combine_rows(&self.sparse_row, &mut self.pivot_row);

        let duals = (&self.reduced_costs[..], &self.directions[..]);
        let entering = self.ratio_test.choose(excess, &self.pivot_row, duals, &self.variables);
        let Some(entering) = entering else {
            self.row.iter_mut().for_each(|value| *value *= excess.signum());
            return Step::Infeasible;
        };
        self.solve_vectors(matrix, entering);
        let pivot = self.vectors[place][0];
        let error = (pivot - self.pivot_row[entering]).abs() / pivot.abs();
        if !error.is_finite() || (error > PIVOT_ERROR && !self.inverse.is_fresh()) {
            return Step::Inaccurate;
        }
        self.exchange(place, entering, excess > 0.0);
        self.inverse.update(place, pivot);
        Step::Made
    }

    /// The place whose value is farthest out of bounds, for the length of its row.
    fn leaving_place(&self) -> Option<usize> {
        let (mut best, mut steepest) = (None, 0.0);
        for (place, basic) in self.basics.iter().enumerate() {
            let excess = basic.excess();
            if (excess * excess > steepest * basic.weight) & (excess.abs() > PRIMAL_TOLERANCE) {
                (best, steepest) = (Some(place), excess * excess / basic.weight);
            }
        }
        best
    }

    fn solve_vectors(&mut self, matrix: &Matrix, entering: usize) {
        let vectors = &mut self.vectors;
        vectors.clear();
        vectors.extend(self.row.iter().map(|&value| [0.0, value, 0.0]));
        matrix.for_column(entering, |row, entry| vectors[row][0] = entry);
        for flipped in self.ratio_test.flips() {
            let Variable { lower, upper, .. } = self.variables[flipped];
            let change = self.directions[flipped] * (upper - lower);
            matrix.for_column(flipped, |row, entry| vectors[row][2] += entry * change);
        }
        self.inverse.solve(vectors);
    }

    /// Makes the flips, and puts `entering` in `place`, whose variable leaves `upwards` or not.
    fn exchange(&mut self, place: usize, entering: usize, upwards: bool) {
        for flipped in self.ratio_test.flips() {
            let (variable, way) = (&mut self.variables[flipped], self.directions[flipped]);
            self.objective += self.reduced_costs[flipped] * way * (variable.upper - variable.lower);
            variable.standing = if way > 0.0 { Standing::Upper } else { Standing::Lower };
            self.directions[flipped] = -way;
        }
        let (leaving, [pivot, _, flips]) = (self.basics[place], self.vectors[place]);
        let bound = if upwards { leaving.upper } else { leaving.lower };
        let step = (leaving.value - flips - bound) / pivot;
        let weight = self.sparse_row.iter().map(|entry| entry.value * entry.value).sum::<f64>();
        let (reciprocal, weight) = (1.0 / pivot, weight / (pivot * pivot));
        for (basic, &[column, product, flips]) in self.basics.iter_mut().zip(&self.vectors) {
            basic.value -= flips + step * column;
            let updated = basic.weight + column * (column * weight - 2.0 * reciprocal * product);
            basic.weight = if updated > LEAST_WEIGHT { updated } else { LEAST_WEIGHT };
        }

        // A reduced cost that is wrong within the tolerance counts as 0, so that no step goes back.
        let way = self.directions[entering];
        let reduced = way * (way * self.reduced_costs[entering]).max(0.0);
        let dual_step = reduced / self.pivot_row[entering];
        for (reduced, entry) in self.reduced_costs.iter_mut().zip(&self.pivot_row) {
            *reduced -= dual_step * entry;
        }
        self.objective += reduced * step;
        (self.reduced_costs[entering], self.reduced_costs[leaving.variable]) = (0.0, -dual_step);

        let variable = &mut self.variables[entering];
        let (value, lower, upper) =
            (resting_value(variable) + step, variable.lower, variable.upper);
        self.basics[place] = Basic { variable: entering, value, lower, upper, weight };
        (variable.standing, self.directions[entering]) = (Standing::Basic(0.0), 0.0);
        let variable = &mut self.variables[leaving.variable];
        variable.standing = if upwards { Standing::Upper } else { Standing::Lower };
        self.directions[leaving.variable] = direction(variable);
    }
}

fn direction(variable: &Variable) -> f64 {
    match variable.standing {
        Standing::Lower if variable.lower < variable.upper => 1.0,
        Standing::Upper if variable.lower < variable.upper => -1.0,
        _ => 0.0,
    }
}

/// The value of a variable outside the basis, and 0 for one in it.
fn resting_value(variable: &Variable) -> f64 {
    match variable.standing {
        Standing::Lower => variable.lower,
        Standing::Upper => variable.upper,
        Standing::Basic(_) => 0.0,
    }
}
