//! The dual simplex method, with steepest-edge pricing. Since every variable has two bounds, any
//! basis is dual feasible after some bound flips, and there is no first phase.

use super::elimination::Elimination;
use super::factorisation::Factorisation;
use super::nonbasic::Nonbasic;
use super::program::{Matrix, Variable};
use super::ratio_test::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, RatioTest};
use crate::common::precision::exact_sum;
use crate::components::branch_and_cut::lp::solver::BasisStatus;

/// A variable is flipped when its reduced cost is wrong by this many tolerances.
const FLIP_TOLERANCE: f64 = 4.0 * DUAL_TOLERANCE;
/// The pivot element is computed from its row and from its column. The two may differ by this
/// share.
const PIVOT_ERROR: f64 = 1e-7;
/// An updated weight is kept above this, against rounding error.
const LEAST_WEIGHT: f64 = 1e-4;

/// When a basic cost is above this, the rounding error of the duals nears the dual tolerance.
const LARGE_COST: f64 = 1e5;

/// The result of one iteration.
pub enum Step {
    Made,
    Optimal,
    Infeasible,
    Inaccurate,
}

/// The variable in one position of the basis.
#[derive(Clone, Copy, Default)]
struct Basic {
    variable: usize,
    value: f64,
    lower: f64,
    upper: f64,
    /// The steepest-edge weight: the squared length of its row of the basis inverse.
    weight: f64,
}

impl Basic {
    #[inline]
    fn excess(&self) -> f64 {
        let (above, below) = (self.value - self.upper, self.value - self.lower);
        (if above > 0.0 { above } else { 0.0 }) + (if below < 0.0 { below } else { 0.0 })
    }
}

/// All state that iterations change, so that a copy can undo them.
#[derive(Clone, Default)]
pub struct Dual {
    /// The columns, and then the slacks.
    pub variables: Vec<Variable>,
    /// The reduced costs as `price` last computed them. Iterations update only the copy in
    /// `nonbasic`, and clear `is_priced`.
    pub reduced_costs: Vec<f64>,
    pub is_priced: bool,
    pub objective: f64,
    pub factors: Factorisation,
    /// The pivot row of the basis inverse. After an infeasible step it is a Farkas ray.
    pub row: Vec<f64>,
    basics: Vec<Basic>,
    nonbasic: Nonbasic,
    /// Whether `nonbasic` has been loaded since `price` was last called.
    is_gathered: bool,
    ratio_test: RatioTest,
    /// The basis inverse times the entering column and times the pivot row. `flips` is the same for
    /// the sum of the flipped columns.
    vectors: Vec<[f64; 2]>,
    flips: Vec<[f64; 1]>,
}

impl Dual {
    /// Factorises the basis that the statuses give. If it is singular, slacks complete it.
    pub fn factorise(&mut self, matrix: &Matrix, elimination: &mut Elimination) {
        let (columns, slacks) = self.variables.split_at(matrix.columns.len());
        let basic = Vec::from_iter((0..columns.len()).filter(|&at| columns[at].status.is_basic()));
        let entries = Vec::from_iter(basic.iter().map(|&column| &matrix.columns[column][..]));
        elimination.run(&entries, slacks.iter().map(|slack| slack.status.is_basic()));
        self.factors.load(elimination);

        let mut places = Vec::from_iter(columns.len()..self.variables.len());
        elimination.pivots.iter().for_each(|pivot| places[pivot.row] = basic[pivot.column]);
        self.row.resize(places.len(), 0.0);
        self.basics.clear();
        for (place, &variable) in places.iter().enumerate() {
            let weight = match self.variables[variable].status {
                BasisStatus::Basic(weight) if weight > 0.0 => weight.into(),
                _ if basic.is_empty() => 1.0,
                _ => {
                    self.factors.row(place, &mut self.row);
                    self.row.iter().map(|value| value * value).sum()
                }
            };
            self.basics.push(Basic { variable, weight, ..Basic::default() });
        }
        basic.into_iter().for_each(|column| self.variables[column].status = BasisStatus::Lower);
        self.note_weights();
        self.is_priced = false;
    }

    /// Stores the steepest-edge weights in the statuses, where they survive changes to the LP.
    pub fn note_weights(&mut self) {
        for basic in &self.basics {
            self.variables[basic.variable].status = BasisStatus::Basic(basic.weight as f32);
        }
    }

    /// Computes the reduced costs again.
    pub fn price(&mut self, matrix: &Matrix) {
        for (cost, basic) in self.row.iter_mut().zip(&self.basics) {
            *cost = self.variables[basic.variable].cost;
        }
        let has_large_costs = self.row.iter().any(|cost| cost.abs() > LARGE_COST);
        self.factors.solve_transposed(&mut self.row);
        self.reduced_costs.clear();
        self.reduced_costs.extend(self.variables.iter().map(|variable| variable.cost));
        if has_large_costs {
            self.subtract_refined_duals(matrix);
        } else {
            self.subtract_duals(matrix);
        }
        (self.is_priced, self.is_gathered) = (true, false);
    }

    /// Takes each column's product with the duals, which are in `row`, from its reduced cost.
    fn subtract_duals(&mut self, matrix: &Matrix) {
        for (index, reduced) in self.reduced_costs.iter_mut().enumerate() {
            matrix.for_column(index, |row, entry| *reduced -= entry * self.row[row]);
        }
    }

    /// Does the same with one step of iterative refinement, so that a small reduced cost is
    /// accurate even as the difference of large numbers. What the basic columns are left with is
    /// the error of the duals, and a second solve corrects it.
    fn subtract_refined_duals(&mut self, matrix: &Matrix) {
        for (index, reduced) in self.reduced_costs.iter_mut().enumerate() {
            let mut lost = 0.0;
            matrix.for_column(index, |row, entry| {
                let product = entry * self.row[row];
                let [sum, error] = exact_sum(*reduced, -product);
                *reduced = sum;
                lost += error - entry.mul_add(self.row[row], -product);
            });
            *reduced += lost;
        }
        for (residual, basic) in self.row.iter_mut().zip(&self.basics) {
            *residual = self.reduced_costs[basic.variable];
        }
        self.factors.solve_transposed(&mut self.row);
        self.subtract_duals(matrix);
    }

    /// Moves each variable outside the basis to the bound that its reduced cost favours by more
    /// than `leniency` times the tolerance, and computes the values again.
    pub fn evaluate(&mut self, matrix: &Matrix, leniency: f64) {
        let mut values = vec![[0.0]; self.basics.len()];
        self.objective = 0.0;
        for (index, variable) in self.variables.iter_mut().enumerate() {
            let reduced = self.reduced_costs[index];
            if !variable.status.is_basic() && reduced.abs() > leniency * FLIP_TOLERANCE {
                variable.status =
                    if reduced > 0.0 { BasisStatus::Lower } else { BasisStatus::Upper };
            }
            let value = variable.nonbasic_value();
            if value != 0.0 {
                self.objective += variable.cost * value;
                matrix.for_column(index, |row, entry| values[row][0] -= entry * value);
            }
        }
        if self.is_gathered {
            self.nonbasic.turn(&self.variables);
        }
        self.factors.solve(&mut values);
        for (basic, [value]) in self.basics.iter_mut().zip(values) {
            let Variable { lower, upper, cost, .. } = self.variables[basic.variable];
            *basic = Basic { value, lower, upper, ..*basic };
            self.objective += cost * value;
        }
    }

    /// The value of each variable.
    pub fn values(&self) -> Vec<f64> {
        let mut values = Vec::from_iter(self.variables.iter().map(Variable::nonbasic_value));
        self.basics.iter().for_each(|basic| values[basic.variable] = basic.value);
        values
    }

    /// Loads the nonbasic variables for the iterations, unless they are loaded.
    pub fn gather_nonbasic(&mut self, matrix: &Matrix) {
        if !std::mem::replace(&mut self.is_gathered, true) {
            self.nonbasic.load(matrix, &self.variables, &self.reduced_costs);
        }
    }

    pub fn iterate(&mut self, matrix: &Matrix) -> Step {
        let Some(place) = self.leaving_place() else { return Step::Optimal };
        let excess = self.basics[place].excess();
        self.gather_nonbasic(matrix);
        self.factors.row(place, &mut self.row);
        self.nonbasic.multiply(matrix, &self.row);

        let Some(slot) = self.ratio_test.choose(excess, &self.nonbasic, &self.variables) else {
            self.row.iter_mut().for_each(|value| *value *= excess.signum());
            return Step::Infeasible;
        };
        self.solve_vectors(matrix, slot);
        let pivot = self.vectors[place][0];
        let error = (pivot - self.nonbasic.pivots[slot]).abs() / pivot.abs();
        if !error.is_finite() || (error > PIVOT_ERROR && !self.factors.is_fresh()) {
            return Step::Inaccurate;
        }
        self.exchange(place, slot, excess > 0.0);
        self.factors.update(place, pivot);
        self.is_priced = false;
        Step::Made
    }

    /// Steepest-edge pricing: the position whose value is farthest out of bounds, relative to its
    /// weight.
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

    fn solve_vectors(&mut self, matrix: &Matrix, slot: usize) {
        let Self { vectors, flips, nonbasic, .. } = self;
        flips.clear();
        for slot in self.ratio_test.flips() {
            let flipped = nonbasic.variables[slot];
            let Variable { lower, upper, .. } = self.variables[flipped];
            let change = nonbasic.directions[slot] * (upper - lower);
            flips.resize(self.row.len(), [0.0]);
            matrix.for_column(flipped, |row, entry| flips[row][0] += entry * change);
        }
        if !flips.is_empty() {
            self.factors.solve(flips);
        }
        // This solve comes last, since the update takes its spike.
        vectors.clear();
        vectors.extend(self.row.iter().map(|&value| [0.0, value]));
        matrix.for_column(nonbasic.variables[slot], |row, entry| vectors[row][0] = entry);
        self.factors.solve(vectors);
    }

    /// Makes the bound flips, and puts the variable of `slot` in `place`. The variable that was
    /// there leaves at its upper bound if `upwards`, and else at its lower one.
    fn exchange(&mut self, place: usize, slot: usize, upwards: bool) {
        let Nonbasic { variables: slots, directions, reduced_costs, pivots, .. } =
            &mut self.nonbasic;
        for slot in self.ratio_test.flips() {
            let (variable, way) = (&mut self.variables[slots[slot]], directions[slot]);
            self.objective += reduced_costs[slot] * way * (variable.upper - variable.lower);
            variable.status = if way > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
            directions[slot] = -way;
        }
        self.basics.iter_mut().zip(&self.flips).for_each(|(basic, [change])| basic.value -= change);
        // The row times the inverse has, in its own place, its squared length.
        let (leaving, [pivot, weight]) = (self.basics[place], self.vectors[place]);
        let bound = if upwards { leaving.upper } else { leaving.lower };
        let step = (leaving.value - bound) / pivot;
        let (reciprocal, weight) = (1.0 / pivot, weight / (pivot * pivot));
        for (basic, &[column, product]) in self.basics.iter_mut().zip(&self.vectors) {
            basic.value -= step * column;
            let updated = basic.weight + column * (column * weight - 2.0 * reciprocal * product);
            basic.weight = if updated > LEAST_WEIGHT { updated } else { LEAST_WEIGHT };
        }

        // A reduced cost that is wrong within the tolerance counts as 0, so that no step goes back.
        let (entering, way) = (slots[slot], std::mem::take(&mut directions[slot]));
        let reduced = way * (way * reduced_costs[slot]).max(0.0);
        let dual_step = reduced / pivots[slot];
        for (reduced, entry) in reduced_costs.iter_mut().zip(pivots) {
            *reduced -= dual_step * *entry;
        }
        self.objective += reduced * step;

        let variable = &mut self.variables[entering];
        let (value, lower, upper) =
            (variable.nonbasic_value() + step, variable.lower, variable.upper);
        self.basics[place] =
            Basic { variable: entering, value, lower, upper, weight: weight.max(LEAST_WEIGHT) };
        variable.status = BasisStatus::Basic(0.0);
        let variable = &mut self.variables[leaving.variable];
        variable.status = if upwards { BasisStatus::Upper } else { BasisStatus::Lower };
        self.nonbasic.push(leaving.variable, variable, -dual_step);
    }
}
