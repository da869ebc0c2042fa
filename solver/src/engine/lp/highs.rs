//! HiGHS's dual simplex behind a safe interface. All of the project's solver `unsafe` is here.
//!
//! Every call passes the live handle that [`Lp`] owns, and slices whose lengths are checked against
//! what HiGHS will read or write.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};

use highs_sys::*;

/// Steepest edge computes a weight for each row after every change to the model. It earns that back
/// in solves of more than this many iterations for each row.
const LONG_SOLVE: f64 = 0.4;

/// The dual simplex's rules for choosing a row, by HiGHS's numbers.
enum Rule {
    Devex = 1,
    SteepestEdge = 2,
}

/// Rows or columns to add: each has bounds and sparse entries.
#[derive(Default)]
pub struct Batch {
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Batch {
    pub fn push(&mut self, bounds: (f64, f64), entries: impl IntoIterator<Item = (usize, f64)>) {
        self.lower.push(bounds.0);
        self.upper.push(bounds.1);
        self.starts.push(self.indices.len() as HighsInt);
        for (index, value) in entries {
            self.indices.push(index as HighsInt);
            self.values.push(value);
        }
    }
}

/// Where a column or row stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Lower = 0,
    Basic = 1,
    Upper = 2,
}

/// A simplex basis.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub columns: Vec<Standing>,
    pub rows: Vec<Standing>,
}

/// Primal and dual values.
#[derive(Default)]
pub struct Solution {
    pub columns: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub rows: Vec<f64>,
    pub duals: Vec<f64>,
}

/// How HiGHS says that a solve ended. None of these is taken as proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    Infeasible,
    OutOfIterations,
    Interrupted,
    Failed,
}

/// A linear program to minimise.
pub struct Lp {
    handle: *mut c_void,
    was_slow: bool,
}

impl Lp {
    pub fn new() -> Self {
        // SAFETY: it has no preconditions.
        let mut lp = Self { handle: unsafe { Highs_create() }, was_slow: false };
        // SAFETY: the handle is live, and the names and values are C strings.
        unsafe {
            accepted(Highs_setBoolOptionValue(lp.handle, c"output_flag".as_ptr(), 0));
            accepted(Highs_setStringOptionValue(lp.handle, c"presolve".as_ptr(), c"off".as_ptr()));
            accepted(Highs_setStringOptionValue(
                lp.handle,
                c"solver".as_ptr(),
                c"simplex".as_ptr(),
            ));
        }
        lp.set(c"threads", 1);
        lp.choose_rows_by(Rule::Devex);
        // The entries are all near 1 already.
        lp.set(c"simplex_scale_strategy", 0);
        lp
    }

    fn set(&mut self, option: &CStr, value: HighsInt) {
        // SAFETY: the handle is live, and the name is a C string.
        accepted(unsafe { Highs_setIntOptionValue(self.handle, option.as_ptr(), value) });
    }

    /// Call this only when HiGHS has just dropped its weights. While it holds those of steepest edge,
    /// it would run Devex without setting it up.
    fn choose_rows_by(&mut self, rule: Rule) {
        self.set(c"simplex_dual_edge_weight_strategy", rule as HighsInt);
    }

    /// Those of the last solve.
    fn iterations(&self) -> HighsInt {
        let mut count = 0;
        // SAFETY: the handle is live, and the name is a C string. A failed solve leaves `count` alone.
        unsafe {
            Highs_getIntInfoValue(self.handle, c"simplex_iteration_count".as_ptr(), &mut count)
        };
        count
    }

    fn columns(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { Highs_getNumCol(self.handle) as usize }
    }

    fn rows(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { Highs_getNumRow(self.handle) as usize }
    }

    /// Removes all rows and columns.
    pub fn clear(&mut self) {
        // SAFETY: the handle is live.
        accepted(unsafe { Highs_clearModel(self.handle) });
        self.was_slow = false;
        self.choose_rows_by(Rule::Devex);
    }

    /// Makes the next solve start from nothing.
    pub fn forget_basis(&mut self) {
        // SAFETY: the handle is live.
        accepted(unsafe { Highs_clearSolver(self.handle) });
    }

    pub fn add_rows(&mut self, rows: &Batch) {
        // SAFETY: a batch's arrays agree in length, and HiGHS checks the indices.
        accepted(unsafe {
            Highs_addRows(
                self.handle,
                rows.starts.len() as HighsInt,
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.indices.len() as HighsInt,
                rows.starts.as_ptr(),
                rows.indices.as_ptr(),
                rows.values.as_ptr(),
            )
        });
        if !rows.starts.is_empty() {
            self.choose_rows_by(if self.was_slow { Rule::SteepestEdge } else { Rule::Devex });
        }
    }

    pub fn add_columns(&mut self, costs: &[f64], columns: &Batch) {
        assert_eq!(costs.len(), columns.starts.len());
        // SAFETY: a batch's arrays agree in length, and HiGHS checks the indices.
        accepted(unsafe {
            Highs_addCols(
                self.handle,
                costs.len() as HighsInt,
                costs.as_ptr(),
                columns.lower.as_ptr(),
                columns.upper.as_ptr(),
                columns.indices.len() as HighsInt,
                columns.starts.as_ptr(),
                columns.indices.as_ptr(),
                columns.values.as_ptr(),
            )
        });
    }

    /// Deletes the rows for which `doomed` holds. The others keep their order.
    pub fn delete_rows(&mut self, doomed: impl Fn(usize) -> bool) {
        let mut mask: Vec<_> = (0..self.rows()).map(|row| HighsInt::from(doomed(row))).collect();
        // SAFETY: the mask has an entry for each row.
        accepted(unsafe { Highs_deleteRowsByMask(self.handle, mask.as_mut_ptr()) });
    }

    /// Gives columns new bounds.
    pub fn bound_columns(&mut self, changes: impl IntoIterator<Item = (usize, (f64, f64))>) {
        let (set, (lower, upper)): (Vec<_>, (Vec<_>, Vec<_>)) =
            changes.into_iter().map(|(column, bounds)| (column as HighsInt, bounds)).unzip();
        let count = set.len() as HighsInt;
        // SAFETY: the three arrays have `count` entries, and HiGHS checks the indices.
        accepted(unsafe {
            Highs_changeColsBoundsBySet(
                self.handle,
                count,
                set.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            )
        });
    }

    /// Runs the simplex method for at most `iterations`, asking `stop` at each.
    pub fn solve(&mut self, iterations: usize, stop: &dyn Fn() -> bool) -> Ending {
        self.set(c"simplex_iteration_limit", iterations.try_into().unwrap_or(HighsInt::MAX));
        let data = (&raw const stop).cast_mut().cast();
        // SAFETY: HiGHS calls `interrupt` only inside `Highs_run`, on this thread, and it is switched
        // off again before `stop` goes out of scope.
        let status = unsafe {
            accepted(Highs_setCallback(self.handle, Some(interrupt), data));
            accepted(Highs_startCallback(self.handle, kHighsCallbackSimplexInterrupt));
            Highs_run(self.handle);
            accepted(Highs_stopCallback(self.handle, kHighsCallbackSimplexInterrupt));
            Highs_getModelStatus(self.handle)
        };
        self.was_slow = f64::from(self.iterations()) > LONG_SOLVE * self.rows() as f64;
        match status {
            MODEL_STATUS_OPTIMAL => Ending::Optimal,
            MODEL_STATUS_INFEASIBLE => Ending::Infeasible,
            MODEL_STATUS_REACHED_ITERATION_LIMIT => Ending::OutOfIterations,
            MODEL_STATUS_REACHED_INTERRUPT => Ending::Interrupted,
            _ => Ending::Failed,
        }
    }

    pub fn objective(&self) -> f64 {
        // SAFETY: the handle is live.
        unsafe { Highs_getObjectiveValue(self.handle) }
    }

    /// Reads the solution of a solve that has just ended.
    pub fn read_solution(&self, into: &mut Solution) {
        into.columns.resize(self.columns(), 0.0);
        into.reduced_costs.resize(self.columns(), 0.0);
        into.rows.resize(self.rows(), 0.0);
        into.duals.resize(self.rows(), 0.0);
        // SAFETY: after a solve, HiGHS's solution is no larger than its model.
        accepted(unsafe {
            Highs_getSolution(
                self.handle,
                into.columns.as_mut_ptr(),
                into.reduced_costs.as_mut_ptr(),
                into.rows.as_mut_ptr(),
                into.duals.as_mut_ptr(),
            )
        });
    }

    /// Row multipliers that HiGHS believes to show infeasibility, if the last solve found some.
    pub fn ray(&self) -> Option<Vec<f64>> {
        let (mut known, mut ray) = (0, vec![0.0; self.rows()]);
        // SAFETY: a null array only asks whether there is a ray; `ray` has an entry for each row.
        let found = unsafe {
            Highs_getDualRay(self.handle, &mut known, std::ptr::null_mut()) != STATUS_ERROR
                && known != 0
                && Highs_getDualRay(self.handle, &mut known, ray.as_mut_ptr()) != STATUS_ERROR
        };
        found.then_some(ray)
    }

    /// The basis of a solve that has just ended at an optimum.
    pub fn basis(&self) -> Basis {
        let (mut columns, mut rows) = (vec![0; self.columns()], vec![0; self.rows()]);
        // SAFETY: after a solve, HiGHS's basis is no larger than its model.
        accepted(unsafe { Highs_getBasis(self.handle, columns.as_mut_ptr(), rows.as_mut_ptr()) });
        let standing = |&status: &HighsInt| match status {
            1 => Standing::Basic,
            2 => Standing::Upper,
            _ => Standing::Lower,
        };
        Basis {
            columns: columns.iter().map(standing).collect(),
            rows: rows.iter().map(standing).collect(),
        }
    }

    /// Starts the next solve from `basis`. Columns beyond it are at their lower bounds, and rows
    /// beyond it are basic.
    pub fn set_basis(&mut self, basis: &Basis) {
        let padded = |standings: &[Standing], length: usize, rest: Standing| -> Vec<HighsInt> {
            (0..length).map(|index| *standings.get(index).unwrap_or(&rest) as HighsInt).collect()
        };
        let columns = padded(&basis.columns, self.columns(), Standing::Lower);
        let rows = padded(&basis.rows, self.rows(), Standing::Basic);
        // SAFETY: the arrays have an entry for each column and row.
        if unsafe { Highs_setBasis(self.handle, columns.as_ptr(), rows.as_ptr()) } == STATUS_ERROR {
            self.forget_basis();
        }
        self.choose_rows_by(Rule::Devex);
    }
}

impl Drop for Lp {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { Highs_destroy(self.handle) }
    }
}

/// HiGHS refuses only malformed calls, which would be a bug here.
#[track_caller]
fn accepted(status: HighsInt) {
    assert_ne!(status, STATUS_ERROR, "HiGHS refused a call");
}

unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `data` points to the `stop` of the running `Lp::solve`, and `input` is null or valid.
    unsafe {
        let stop = *data.cast::<&dyn Fn() -> bool>();
        if let Some(input) = input.as_mut() {
            input.user_interrupt = c_int::from(stop());
        }
    }
}
