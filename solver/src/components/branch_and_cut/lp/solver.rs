//! The interface between branch-and-cut and an LP solver.
//!
//! It has only operations that general simplex codes offer too. Each call does at least a row's or
//! a column's work, so it is made through `dyn`. A solver that errs makes the search slow, but
//! cannot make a bound false.

use serde::{Deserialize, Serialize};

/// A solve that takes this many iterations for each row and column is taken to be cycling, and fails.
pub const MOST_ITERATIONS_PER_VARIABLE: usize = 30;

/// A lower and an upper bound.
pub type Bounds = (f64, f64);

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    /// The dual objective, which only rises, has passed the objective limit.
    ObjectiveCutoff,
    Infeasible,
    OutOfIterations,
    Interrupted,
    Failed,
}

/// When a solve ends early.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub iterations: usize,
    pub objective_limit: f64,
    /// The solver polls this once in each iteration, by which a sub-MIP measures its work.
    pub stop: &'a dyn Fn() -> bool,
}

/// Whether a column or a row is basic, or else at which bound it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum BasisStatus {
    Lower,
    Upper,
    /// A basic variable carries its steepest-edge weight, or 0 if that is not known.
    Basic(f32),
}

impl BasisStatus {
    pub fn is_basic(self) -> bool {
        matches!(self, Self::Basic(_))
    }
}

/// The status of each column and each row. A basis goes back only to the kind of solver that gave
/// it, so each kind may decide for itself which bound of a row is the lower one.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Basis {
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

/// A linear program to minimise, which is changed a little and solved again by the dual simplex
/// method. Rows and columns are numbered from 0, and entries are pairs of such a number and a
/// value.
pub trait LpSolver {
    /// Removes all rows and columns.
    fn clear(&mut self);
    /// Adds a column, which is nonbasic at its lower bound. Both bounds must be finite.
    fn add_column(&mut self, cost: f64, bounds: Bounds, entries: &[(usize, f64)]);
    /// Adds a row, which is basic. A bound may be infinite.
    fn add_row(&mut self, bounds: Bounds, entries: &[(usize, f64)]);
    /// Deletes the columns that are not `kept`. The others keep their order and their status.
    fn keep_columns(&mut self, kept: &[bool]);
    /// Deletes the rows that are not `kept`. The others keep their order and their status.
    fn keep_rows(&mut self, kept: &[bool]);
    fn bound_column(&mut self, column: usize, bounds: Bounds);
    fn bound_row(&mut self, row: usize, bounds: Bounds);
    fn set_cost(&mut self, column: usize, cost: f64);

    /// The basis of the last solve.
    fn basis(&self) -> Basis;
    /// Whether a column is basic in the basis from which the next solve would start.
    fn is_basic(&self, column: usize) -> bool;
    /// Starts the next solve from `basis`, which the solver repairs if it is singular or of the
    /// wrong size. Columns beyond it are at their lower bounds, and rows beyond it are basic.
    fn set_basis(&mut self, basis: &Basis);
    /// Remembers the bounds and the basis, before the trials of strong branching.
    fn save_state(&mut self);
    /// Returns to the saved bounds and basis. No row or column may have come or gone since.
    fn restore_state(&mut self);

    /// Solves from the last basis.
    fn solve(&mut self, limits: Limits) -> LpStatus;
    /// The iterations of the last solve.
    fn iterations(&self) -> usize;
    /// The dual objective that the last solve reached, even if it ended early.
    fn objective(&self) -> f64;
    /// The values of the columns after an optimal solve.
    fn values(&self) -> Vec<f64>;
    /// The reduced costs of the columns, after a solve that was optimal or cut off.
    fn reduced_costs(&self) -> &[f64];
    /// The duals of the rows, after a solve that was optimal or cut off. The dual of a row that is
    /// held at its lower bound is not negative.
    fn duals(&self) -> Vec<f64>;
    /// A Farkas ray with the signs of the duals, after a solve that found the program infeasible.
    fn ray(&self) -> Vec<f64>;
}
