//! HiGHS's C interface behind safe calls. This file has all of the solver's `unsafe` code.
//!
//! Every call passes the live handle that [`Model`] owns, and arrays with the lengths that HiGHS
//! reads or writes. HiGHS checks the indices in them.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use highs_sys::*;

use crate::components::branch_and_cut::lp::solver::{Basis, BasisStatus, Bounds, LpStatus};

/// The rows of a linear program, or its columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Rows,
    Columns,
}

/// Rows or columns to add in one call.
#[derive(Default)]
pub struct Batch {
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    values: Vec<f64>,
}

impl Batch {
    /// A row's `cost` is ignored.
    pub fn push(&mut self, cost: f64, (lower, upper): Bounds, entries: &[(usize, f64)]) {
        self.costs.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.starts.push(self.indices.len() as HighsInt);
        self.indices.extend(entries.iter().map(|&(index, _)| index as HighsInt));
        self.values.extend(entries.iter().map(|&(_, value)| value));
    }
}

/// What a solve leaves: the columns' values and reduced costs, and the rows' duals.
pub struct Solution {
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub duals: Vec<f64>,
}

/// One instance of HiGHS, with its linear program.
pub struct Model(*mut c_void);

impl Model {
    /// An empty program, for a silent dual simplex method on the caller's thread.
    pub fn new() -> Self {
        // SAFETY: creating has no preconditions, and the names and values are C strings.
        let mut model = unsafe {
            let handle = Highs_create();
            accept(Highs_setBoolOptionValue(handle, c"output_flag".as_ptr(), 0));
            accept(Highs_setStringOptionValue(handle, c"presolve".as_ptr(), c"off".as_ptr()));
            accept(Highs_setStringOptionValue(handle, c"solver".as_ptr(), c"simplex".as_ptr()));
            Self(handle)
        };
        model.set_whole_option(c"threads", 1);
        model
    }

    /// A value beyond HiGHS's integers becomes the greatest of them.
    pub fn set_whole_option(&mut self, name: &CStr, value: usize) {
        let value = value.try_into().unwrap_or(HighsInt::MAX);
        // SAFETY: the name is a C string.
        accept(unsafe { Highs_setIntOptionValue(self.0, name.as_ptr(), value) });
    }

    pub fn set_real_option(&mut self, name: &CStr, value: f64) {
        // SAFETY: the name is a C string.
        accept(unsafe { Highs_setDoubleOptionValue(self.0, name.as_ptr(), value) });
    }

    /// A figure of the last solve, or 0 if HiGHS has none.
    fn info(&self, name: &CStr) -> HighsInt {
        let mut value = 0;
        // SAFETY: the name is a C string, and HiGHS writes at most one integer.
        unsafe { Highs_getIntInfoValue(self.0, name.as_ptr(), &mut value) };
        value
    }

    pub fn count(&self, axis: Axis) -> usize {
        let count = if axis == Axis::Rows { Highs_getNumRow } else { Highs_getNumCol };
        // SAFETY: the call takes only the handle.
        unsafe { count(self.0) as usize }
    }

    pub fn clear(&mut self) {
        // SAFETY: the call takes only the handle.
        accept(unsafe { Highs_clearModel(self.0) });
    }

    pub fn add(&mut self, axis: Axis, batch: &Batch) {
        let (count, size) = (batch.starts.len() as HighsInt, batch.indices.len() as HighsInt);
        let [costs, lower, upper, values] =
            [&batch.costs, &batch.lower, &batch.upper, &batch.values].map(|all| all.as_ptr());
        let (starts, indices) = (batch.starts.as_ptr(), batch.indices.as_ptr());
        // SAFETY: `Batch::push` keeps `size` indices and values, and `count` of everything else.
        accept(unsafe {
            match axis {
                Axis::Rows => {
                    Highs_addRows(self.0, count, lower, upper, size, starts, indices, values)
                }
                Axis::Columns => {
                    Highs_addCols(self.0, count, costs, lower, upper, size, starts, indices, values)
                }
            }
        });
    }

    pub fn keep(&mut self, axis: Axis, kept: &[bool]) {
        let is_deleted = |index| HighsInt::from(kept.get(index) == Some(&false));
        let mut mask = Vec::from_iter((0..self.count(axis)).map(is_deleted));
        let delete =
            if axis == Axis::Rows { Highs_deleteRowsByMask } else { Highs_deleteColsByMask };
        if mask.contains(&1) {
            // SAFETY: the mask has an entry for each row or column.
            accept(unsafe { delete(self.0, mask.as_mut_ptr()) });
        }
    }

    /// Gives new bounds to some rows or columns, which come in rising order.
    pub fn bound(&mut self, axis: Axis, changes: impl Iterator<Item = (usize, Bounds)>) {
        let (set, (lower, upper)): (Vec<_>, (Vec<_>, Vec<_>)) =
            changes.map(|(index, bounds)| (index as HighsInt, bounds)).unzip();
        let change = match axis {
            Axis::Rows => Highs_changeRowsBoundsBySet,
            Axis::Columns => Highs_changeColsBoundsBySet,
        };
        if !set.is_empty() {
            let count = set.len() as HighsInt;
            // SAFETY: each of the three arrays has `count` entries.
            accept(unsafe { change(self.0, count, set.as_ptr(), lower.as_ptr(), upper.as_ptr()) });
        }
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        // SAFETY: the call takes no array.
        accept(unsafe { Highs_changeColCost(self.0, column as HighsInt, cost) });
    }

    /// HiGHS repairs a singular basis. If it refuses one, the next solve starts from the slack basis.
    pub fn set_basis(&mut self, columns: &[BasisStatus], rows: &[BasisStatus]) {
        assert_eq!(columns.len(), self.count(Axis::Columns));
        assert_eq!(rows.len(), self.count(Axis::Rows));
        let code = |status: &BasisStatus| match status {
            BasisStatus::Lower => kHighsBasisStatusLower,
            BasisStatus::Upper => kHighsBasisStatusUpper,
            BasisStatus::Basic(_) => kHighsBasisStatusBasic,
        };
        let [columns, rows] = [columns, rows].map(|all| Vec::from_iter(all.iter().map(code)));
        // SAFETY: the arrays have an entry for each column and row.
        unsafe {
            if rows.is_empty()
                || Highs_setBasis(self.0, columns.as_ptr(), rows.as_ptr()) == STATUS_ERROR
            {
                accept(Highs_clearSolver(self.0));
            }
        }
    }

    /// Runs the simplex method, which polls `stop` in each iteration.
    pub fn run(&mut self, stop: &dyn Fn() -> bool) -> LpStatus {
        let data = (&raw const stop).cast_mut().cast();
        // SAFETY: HiGHS calls `poll` only within `Highs_run`, on this thread. The callback is
        // switched off again before `stop` goes out of scope.
        let status = unsafe {
            accept(Highs_setCallback(self.0, Some(poll), data));
            accept(Highs_startCallback(self.0, kHighsCallbackSimplexInterrupt));
            Highs_run(self.0);
            accept(Highs_stopCallback(self.0, kHighsCallbackSimplexInterrupt));
            Highs_getModelStatus(self.0)
        };
        let is_feasible = self.info(c"primal_solution_status") == SOLUTION_STATUS_FEASIBLE;
        match status {
            MODEL_STATUS_OPTIMAL => LpStatus::Optimal,
            // HiGHS says this of an optimum that misses its tolerances. The duals still give a
            // bound, because pricing takes any multipliers.
            MODEL_STATUS_UNKNOWN if is_feasible => LpStatus::Optimal,
            MODEL_STATUS_OBJECTIVE_BOUND => LpStatus::ObjectiveCutoff,
            MODEL_STATUS_INFEASIBLE => LpStatus::Infeasible,
            MODEL_STATUS_REACHED_ITERATION_LIMIT => LpStatus::OutOfIterations,
            MODEL_STATUS_REACHED_INTERRUPT => LpStatus::Interrupted,
            _ => LpStatus::Failed,
        }
    }

    pub fn iterations(&self) -> usize {
        self.info(c"simplex_iteration_count").max(0) as usize
    }

    pub fn objective(&self) -> f64 {
        // SAFETY: the call takes only the handle.
        unsafe { Highs_getObjectiveValue(self.0) }
    }

    /// The solution of the last solve, unless it left none or the program has changed since.
    pub fn solution(&self) -> Option<Solution> {
        let [mut values, mut reduced_costs, mut duals] =
            [Axis::Columns, Axis::Columns, Axis::Rows].map(|axis| vec![0.0; self.count(axis)]);
        let [x, d, y] = [&mut values, &mut reduced_costs, &mut duals].map(|all| all.as_mut_ptr());
        // SAFETY: HiGHS writes only a valid solution, which has an entry for each column or row.
        // It skips the null array.
        let status = unsafe { Highs_getSolution(self.0, x, d, null_mut(), y) };
        (status != STATUS_ERROR).then_some(Solution { values, reduced_costs, duals })
    }

    /// The current basis, unless HiGHS has no valid one.
    pub fn basis(&self) -> Option<Basis> {
        let [mut columns, mut rows] =
            [Axis::Columns, Axis::Rows].map(|axis| vec![0; self.count(axis)]);
        // SAFETY: HiGHS writes only a valid basis, which has an entry for each column and row.
        let outcome = unsafe { Highs_getBasis(self.0, columns.as_mut_ptr(), rows.as_mut_ptr()) };
        let status = |code| match code {
            _ if code == kHighsBasisStatusBasic => BasisStatus::Basic(0.0),
            _ if code == kHighsBasisStatusUpper => BasisStatus::Upper,
            _ => BasisStatus::Lower,
        };
        let [columns, rows] = [columns, rows].map(|codes| codes.into_iter().map(status).collect());
        (outcome != STATUS_ERROR).then_some(Basis { columns, rows })
    }

    /// The Farkas ray of the last solve, or zeros if it found none.
    pub fn ray(&self) -> Vec<f64> {
        let (mut has_ray, mut ray) = (0, vec![0.0; self.count(Axis::Rows)]);
        // SAFETY: a null array only asks whether there is a ray, and `ray` has an entry for each
        // row. If HiGHS has no ray, the second call would solve another LP in search of one.
        unsafe {
            if Highs_getDualRay(self.0, &mut has_ray, null_mut()) != STATUS_ERROR && has_ray != 0 {
                Highs_getDualRay(self.0, &mut has_ray, ray.as_mut_ptr());
            }
        }
        ray
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // SAFETY: the handle is not used again.
        unsafe { Highs_destroy(self.0) }
    }
}

/// HiGHS refuses only a malformed call, which would be a bug in this crate.
#[track_caller]
fn accept(status: HighsInt) {
    assert_ne!(status, STATUS_ERROR, "HiGHS refused a call");
}

unsafe extern "C" fn poll(
    _kind: c_int,
    _message: *const c_char,
    _output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `data` points to the `stop` of the running `Model::run`, and `input` is null or valid.
    unsafe {
        let stop = *data.cast::<&dyn Fn() -> bool>();
        if let Some(input) = input.as_mut() {
            input.user_interrupt = c_int::from(stop());
        }
    }
}
