//! A dual simplex method for LPs that change a little between thousands of short solves.
//!
//! Unlike a general solver, it keeps its steepest-edge weights when rows and columns come and go,
//! and its factors when a trial of strong branching is undone.

mod basics;
mod dual;
mod elimination;
mod factorisation;
mod nonbasic;
mod packed_columns;
mod program;
mod ratio_test;
mod sparse;
mod sparse_triangle;
#[cfg(test)]
mod tests;
mod triangle;

pub use program::retain;

use self::dual::{Dual, Step};
use self::elimination::Elimination;
use self::program::{Matrix, Variable, slack_bounds};
use self::sparse::Entry;
use super::solver::{
    Basis, BasisStatus, Bounds, Limits, LpSolver, LpStatus, MOST_ITERATIONS_PER_VARIABLE,
};

/// The end of a solve is checked with recomputed values. After this many failed checks the dual
/// tolerance grows tenfold with each, and after `MOST_CHECKS` the solve fails.
const STRICT_CHECKS: i32 = 3;
const MOST_CHECKS: i32 = 20;

/// The default LP solver.
#[derive(Default)]
pub struct Simplex {
    matrix: Matrix,
    dual: Dual,
    /// The state that strong branching returns to.
    saved: Dual,
    elimination: Elimination,
    /// The added columns that have yet to be inserted before the slacks.
    new_columns: Vec<Variable>,
    is_factorised: bool,
    /// The iterations of the last solve.
    iterations: usize,
}

impl LpSolver for Simplex {
    fn is_basic(&self, column: usize) -> bool {
        column < self.columns() - self.new_columns.len()
            && self.dual.variables[column].status.is_basic()
    }

    fn clear(&mut self) {
        self.matrix = Matrix::default();
        self.dual.variables.clear();
        self.new_columns.clear();
        self.is_factorised = false;
    }

    fn add_column(&mut self, cost: f64, (lower, upper): Bounds, entries: &[(usize, f64)]) {
        self.matrix.add_column(sparse(entries));
        self.new_columns.push(Variable { lower, upper, cost, status: BasisStatus::Lower });
        self.is_factorised = false;
    }

    fn add_row(&mut self, bounds: Bounds, entries: &[(usize, f64)]) {
        self.matrix.add_row(sparse(entries));
        let ((lower, upper), status) = (slack_bounds(bounds), BasisStatus::Basic(0.0));
        self.dual.variables.push(Variable { lower, upper, cost: 0.0, status });
        self.is_factorised = false;
    }

    fn keep_rows(&mut self, kept: &[bool]) {
        let marks = [&vec![true; self.columns()], kept].concat();
        retain(self.variables(), &marks);
        self.matrix.keep_rows(kept);
        self.is_factorised = false;
    }

    fn keep_columns(&mut self, kept: &[bool]) {
        retain(self.variables(), kept);
        self.matrix.keep_columns(kept);
        self.is_factorised = false;
    }

    fn bound_column(&mut self, column: usize, bounds: Bounds) {
        let variable = &mut self.variables()[column];
        let is_freed = variable.lower == variable.upper && bounds.0 < bounds.1;
        (variable.lower, variable.upper) = bounds;
        self.dual.is_priced &= !is_freed;
    }

    fn bound_row(&mut self, row: usize, bounds: Bounds) {
        self.bound_column(self.columns() + row, slack_bounds(bounds));
    }

    fn set_cost(&mut self, column: usize, cost: f64) {
        self.variables()[column].cost = cost;
        self.dual.is_priced = false;
    }

    fn set_basis(&mut self, basis: &Basis) {
        let count = self.columns();
        let (columns, slacks) = self.variables().split_at_mut(count);
        let parts = [
            (columns, &basis.columns, BasisStatus::Lower),
            (slacks, &basis.rows, BasisStatus::Basic(0.0)),
        ];
        for (variables, statuses, rest) in parts {
            for (index, variable) in variables.iter_mut().enumerate() {
                variable.status = statuses.get(index).copied().unwrap_or(rest);
            }
        }
        self.is_factorised = false;
    }

    fn save_state(&mut self) {
        self.prepare();
        self.dual.gather_nonbasic(&self.matrix);
        self.saved.clone_from(&self.dual);
    }

    fn restore_state(&mut self) {
        self.dual.clone_from(&self.saved);
    }

    fn solve(&mut self, limits: Limits) -> LpStatus {
        self.prepare();
        self.dual.evaluate(&self.matrix, 1.0);
        let status = self.iterate(limits);
        self.dual.note_weights();
        if status == LpStatus::ObjectiveCutoff {
            self.prepare();
        }
        status
    }

    fn iterations(&self) -> usize {
        self.iterations
    }

    fn objective(&self) -> f64 {
        self.dual.objective
    }

    fn values(&self) -> Vec<f64> {
        let mut values = self.dual.values();
        values.truncate(self.columns());
        values
    }

    fn reduced_costs(&self) -> &[f64] {
        &self.dual.reduced_costs[..self.columns()]
    }

    fn duals(&self) -> Vec<f64> {
        self.dual.reduced_costs[self.columns()..].iter().map(|reduced| -reduced).collect()
    }

    fn ray(&self) -> Vec<f64> {
        self.dual.row.clone()
    }

    fn basis(&self) -> Basis {
        let mut columns = Vec::from_iter(self.dual.variables.iter().map(|each| each.status));
        Basis { rows: columns.split_off(self.columns()), columns }
    }
}

impl Simplex {
    fn columns(&self) -> usize {
        self.matrix.columns.len()
    }

    /// The columns, and then the slacks.
    fn variables(&mut self) -> &mut Vec<Variable> {
        if !self.new_columns.is_empty() {
            let place = self.columns() - self.new_columns.len();
            self.dual.variables.splice(place..place, self.new_columns.drain(..));
        }
        &mut self.dual.variables
    }

    /// Brings the factors and the reduced costs up to date.
    fn prepare(&mut self) {
        self.variables();
        if !std::mem::replace(&mut self.is_factorised, true) {
            self.dual.factorise(&self.matrix, &mut self.elimination);
        }
        if !self.dual.is_priced {
            self.dual.price(&self.matrix);
        }
    }

    fn iterate(&mut self, Limits { iterations, objective_limit, stop }: Limits) -> LpStatus {
        let most = MOST_ITERATIONS_PER_VARIABLE * self.dual.variables.len();
        let (mut checks, mut is_checked) = (0, true);
        self.iterations = 0;
        while self.iterations < iterations {
            if self.iterations > most || checks > MOST_CHECKS || !self.dual.objective.is_finite() {
                return LpStatus::Failed;
            } else if self.dual.objective > objective_limit {
                return LpStatus::ObjectiveCutoff;
            } else if stop() {
                return LpStatus::Interrupted;
            }
            let step = self.dual.iterate(&self.matrix);
            match step {
                Step::Made => self.iterations += 1,
                Step::Optimal if is_checked => return LpStatus::Optimal,
                Step::Infeasible if is_checked => return LpStatus::Infeasible,
                Step::Inaccurate if self.dual.factors.is_fresh() => return LpStatus::Failed,
                Step::Optimal | Step::Infeasible => checks += 1,
                Step::Inaccurate => {}
            }
            let needs_refactorisation =
                matches!(step, Step::Inaccurate) || self.dual.factors.needs_refactorisation();
            if needs_refactorisation {
                self.dual.note_weights();
                self.dual.factorise(&self.matrix, &mut self.elimination);
            }
            is_checked = needs_refactorisation || !matches!(step, Step::Made);
            if is_checked {
                self.dual.price(&self.matrix);
                self.dual.evaluate(&self.matrix, 10f64.powi((checks - STRICT_CHECKS).max(0)));
            }
        }
        LpStatus::OutOfIterations
    }
}

fn sparse(entries: &[(usize, f64)]) -> Vec<Entry> {
    entries.iter().map(|&(index, value)| Entry::new(index, value)).collect()
}
