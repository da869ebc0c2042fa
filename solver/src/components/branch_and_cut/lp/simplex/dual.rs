//! The dual simplex method, with steepest-edge pricing. Since every variable has two bounds, any
//! basis is dual feasible after some bound flips, and there is no first phase.

use super::basics::Basics;
use super::elimination::Elimination;
use super::factorisation::Factorisation;
use super::nonbasic::Nonbasic;
use super::program::{Matrix, Variable};
use super::ratio_test::{DUAL_TOLERANCE, RatioTest};
use crate::common::precision::exact_sum;
use crate::components::branch_and_cut::lp::solver::BasisStatus;

/// A variable is flipped when its reduced cost is wrong by this many tolerances.
const FLIP_TOLERANCE: f64 = 4.0 * DUAL_TOLERANCE;
/// The pivot element is computed from its row and from its column. The two may differ by this
/// share.
const PIVOT_ERROR: f64 = 1e-7;
/// When a basic cost is above this, the rounding error of the duals nears the dual tolerance.
const LARGE_COST: f64 = 1e5;

/// The result of one iteration.
pub enum Step {
    Made,
    Optimal,
    Infeasible,
    Inaccurate,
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
    basics: Basics,
    nonbasic: Nonbasic,
    /// Whether `nonbasic` has been loaded since `price` was last called.
    is_gathered: bool,
    ratio_test: RatioTest,
    /// Scratch space for the vectors of [`Self::solve_vectors`].
    vectors: Vec<f64>,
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
        self.basics.weights.clear();
        for (place, &variable) in places.iter().enumerate() {
            let weight = match self.variables[variable].status {
                BasisStatus::Basic(weight) if weight > 0.0 => weight.into(),
                _ if basic.is_empty() => 1.0,
                _ => {
                    self.factors.row(place, &mut self.row);
                    self.row.iter().map(|value| value * value).sum()
                }
            };
            self.basics.weights.push(weight);
        }
        self.basics.variables = places;
        basic.into_iter().for_each(|column| self.variables[column].status = BasisStatus::Lower);
        self.note_weights();
        self.is_priced = false;
    }

    /// Stores the steepest-edge weights in the statuses, where they survive changes to the LP.
    pub fn note_weights(&mut self) {
        for (&basic, &weight) in self.basics.variables.iter().zip(&self.basics.weights) {
            self.variables[basic].status = BasisStatus::Basic(weight as f32);
        }
    }

    /// Computes the reduced costs again.
    pub fn price(&mut self, matrix: &Matrix) {
        for (cost, &basic) in self.row.iter_mut().zip(&self.basics.variables) {
            *cost = self.variables[basic].cost;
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
        for (residual, &basic) in self.row.iter_mut().zip(&self.basics.variables) {
            *residual = self.reduced_costs[basic];
        }
        self.factors.solve_transposed(&mut self.row);
        self.subtract_duals(matrix);
    }

    /// Moves each variable outside the basis to the bound that its reduced cost favours by more
    /// than `leniency` times the tolerance, and computes the values again.
    pub fn evaluate(&mut self, matrix: &Matrix, leniency: f64) {
        let mut values = vec![[0.0]; self.basics.variables.len()];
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
        let costs = self.basics.variables.iter().map(|&basic| self.variables[basic].cost);
        self.objective += costs.zip(&values).map(|(cost, [value])| cost * value).sum::<f64>();
        self.basics.set_values(values.into_flattened(), &self.variables);
    }

    /// The value of each variable.
    pub fn values(&self) -> Vec<f64> {
        let mut values = Vec::from_iter(self.variables.iter().map(Variable::nonbasic_value));
        let basics = self.basics.variables.iter().zip(&self.basics.values);
        basics.for_each(|(&basic, &value)| values[basic] = value);
        values
    }

    /// Loads the nonbasic variables for the iterations, unless they are loaded.
    pub fn gather_nonbasic(&mut self, matrix: &Matrix) {
        if !std::mem::replace(&mut self.is_gathered, true) {
            self.nonbasic.load(matrix, &self.variables, &self.reduced_costs);
        }
    }

    pub fn iterate(&mut self, matrix: &Matrix) -> Step {
        let Some(place) = self.basics.leaving_place() else { return Step::Optimal };
        let excess = self.basics.excess(place);
        self.gather_nonbasic(matrix);
        self.factors.row(place, &mut self.row);
        self.nonbasic.multiply(matrix, &self.row);

        let Some(slot) = self.ratio_test.choose(excess, &self.nonbasic, &self.variables) else {
            self.row.iter_mut().for_each(|value| *value *= excess.signum());
            return Step::Infeasible;
        };
        match self.ratio_test.flips().count() {
            0 => self.pivot::<2>(matrix, place, slot),
            _ => self.pivot::<3>(matrix, place, slot),
        }
    }

    /// Brings the variable of `slot` into `place`. `N` is 3 if the step flips bounds, and else 2.
    fn pivot<const N: usize>(&mut self, matrix: &Matrix, place: usize, slot: usize) -> Step {
        let pivot = self.solve_vectors::<N>(matrix, slot)[place][0];
        let error = (pivot - self.nonbasic.pivots[slot]).abs() / pivot.abs();
        if !error.is_finite() || (error > PIVOT_ERROR && !self.factors.is_fresh()) {
            return Step::Inaccurate;
        }
        self.exchange::<N>(place, slot);
        self.factors.update(place, pivot);
        self.is_priced = false;
        Step::Made
    }

    /// The basis inverse times the entering column, the pivot row, and the sum of any flipped columns.
    fn solve_vectors<const N: usize>(&mut self, matrix: &Matrix, slot: usize) -> &[[f64; N]] {
        let Self { vectors, nonbasic, row, .. } = self;
        vectors.resize(vectors.len().max(N * row.len()), 0.0);
        let vectors = &mut vectors.as_chunks_mut::<N>().0[..row.len()];
        for (lanes, &value) in vectors.iter_mut().zip(&*row) {
            *lanes = std::array::from_fn(|lane| if lane == 1 { value } else { 0.0 });
        }
        matrix.for_column(nonbasic.variables[slot], |row, entry| vectors[row][0] = entry);
        for slot in self.ratio_test.flips() {
            let flipped = nonbasic.variables[slot];
            let Variable { lower, upper, .. } = self.variables[flipped];
            let change = nonbasic.directions[slot] * (upper - lower);
            matrix.for_column(flipped, |row, entry| vectors[row][N - 1] += entry * change);
        }
        self.factors.solve(vectors);
        vectors
    }

    /// Makes the bound flips, and puts the variable of `slot` in `place`. The variable that was
    /// there leaves at the bound that it has passed.
    fn exchange<const N: usize>(&mut self, place: usize, slot: usize) {
        let Nonbasic { variables: slots, directions, reduced_costs, pivots, .. } =
            &mut self.nonbasic;
        for slot in self.ratio_test.flips() {
            let (variable, way) = (&mut self.variables[slots[slot]], directions[slot]);
            self.objective += reduced_costs[slot] * way * (variable.upper - variable.lower);
            variable.status = if way > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
            directions[slot] = -way;
        }
        let (leaving, upwards) = (self.basics.variables[place], self.basics.excess(place) > 0.0);
        let (entering, vectors) = (slots[slot], self.vectors.as_chunks::<N>().0);
        let step = self.basics.exchange(place, (entering, &self.variables[entering]), vectors);

        // A reduced cost that is wrong within the tolerance counts as 0, so that no step goes back.
        let way = std::mem::take(&mut directions[slot]);
        let reduced = way * (way * reduced_costs[slot]).max(0.0);
        let dual_step = reduced / pivots[slot];
        for (reduced, entry) in reduced_costs.iter_mut().zip(pivots) {
            *reduced -= dual_step * *entry;
        }
        self.objective += reduced * step;

        self.variables[entering].status = BasisStatus::Basic(0.0);
        let variable = &mut self.variables[leaving];
        variable.status = if upwards { BasisStatus::Upper } else { BasisStatus::Lower };
        self.nonbasic.push(leaving, variable, -dual_step);
    }
}
