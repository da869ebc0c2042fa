//! An LP solver that fails and lies at random.

use std::cell::RefCell;

use ftsp_model::Lp;
use rand::Rng;
use rand::rngs::SmallRng;

use super::{rng, usual_plugins};
use crate::components::branch_and_cut::lp::lp_solver;
use crate::components::branch_and_cut::lp::solver::{Basis, Bounds, Limits, LpSolver, LpStatus};
use crate::components::branch_and_cut::tree::Plugins;

struct FaultyLp {
    honest: Box<dyn LpSolver>,
    chance: f64,
    rng: RefCell<SmallRng>,
}

/// The usual plug-ins, with an LP solver in which each fault has this `chance`.
pub fn faulty_lp(chance: f64, seed: u64) -> Plugins {
    let lp_solver =
        Box::new(FaultyLp { honest: lp_solver(Lp::Own), chance, rng: rng(seed).into() });
    Plugins { lp_solver, ..usual_plugins() }
}

impl FaultyLp {
    fn errs(&self) -> bool {
        self.rng.borrow_mut().random_bool(self.chance)
    }
}

impl LpSolver for FaultyLp {
    fn solve(&mut self, limits: Limits) -> LpStatus {
        let status = self.honest.solve(limits);
        [LpStatus::Failed, LpStatus::Infeasible].into_iter().find(|_| self.errs()).unwrap_or(status)
    }

    fn duals(&self) -> Vec<f64> {
        let mut duals = self.honest.duals();
        if self.errs() {
            duals.iter_mut().filter(|_| self.errs()).for_each(|dual| *dual = 1e1 - 2.0 * *dual);
        }
        duals
    }

    /// The first value is the depot's visit, which is falsified as often as any other.
    fn values(&self) -> Vec<f64> {
        let mut values = self.honest.values();
        if self.errs() {
            for value in &mut values {
                *value =
                    [0.0, 0.5, 1.0 - *value].into_iter().find(|_| self.errs()).unwrap_or(*value);
            }
        }
        values
    }

    fn clear(&mut self) {
        self.honest.clear();
    }

    fn add_column(&mut self, cost: f64, bounds: Bounds, entries: &[(usize, f64)]) {
        self.honest.add_column(cost, bounds, entries);
    }

    fn add_row(&mut self, bounds: Bounds, entries: &[(usize, f64)]) {
        self.honest.add_row(bounds, entries);
    }

    fn keep_columns(&mut self, kept: &[bool]) {
        self.honest.keep_columns(kept);
    }

    fn keep_rows(&mut self, kept: &[bool]) {
        self.honest.keep_rows(kept);
    }

    fn bound_column(&mut self, column: usize, bounds: Bounds) {
        self.honest.bound_column(column, bounds);
    }

    fn bound_row(&mut self, row: usize, bounds: Bounds) {
        self.honest.bound_row(row, bounds);
    }

    fn set_cost(&mut self, column: usize, cost: f64) {
        self.honest.set_cost(column, cost);
    }

    fn basis(&self) -> Basis {
        self.honest.basis()
    }

    fn is_basic(&self, column: usize) -> bool {
        self.honest.is_basic(column)
    }

    fn set_basis(&mut self, basis: &Basis) {
        self.honest.set_basis(basis);
    }

    fn save_state(&mut self) {
        self.honest.save_state();
    }

    fn restore_state(&mut self) {
        self.honest.restore_state();
    }

    fn iterations(&self) -> usize {
        self.honest.iterations()
    }

    fn objective(&self) -> f64 {
        self.honest.objective()
    }

    fn reduced_costs(&self) -> &[f64] {
        self.honest.reduced_costs()
    }

    fn ray(&self) -> Vec<f64> {
        self.honest.ray()
    }
}
