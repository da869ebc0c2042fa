//! The LP solves of strong branching: a few dual simplex iterations on one branch, which are then
//! undone.

use std::sync::Arc;

use super::relaxation::{Relaxation, bounds};
use super::solver::LpStatus;
use crate::components::branch_and_cut::model::cut::{Crossings, Cut};
use crate::components::branch_and_cut::model::restrictions::Disjunction;

/// An LP at its optimum, to which it returns after each trial.
pub struct TrialSolver<'r, 'a> {
    relaxation: &'r mut Relaxation<'a>,
    disjunctions: &'r [&'r Disjunction],
    /// For each disjunction on a set, a slack row that counts how often the set is entered.
    rows: Vec<usize>,
}

impl<'r, 'a> TrialSolver<'r, 'a> {
    /// Prepares the trials of these disjunctions. The relaxation must be loaded again afterwards.
    pub fn new(relaxation: &'r mut Relaxation<'a>, disjunctions: &'r [&'r Disjunction]) -> Self {
        relaxation.drop_aged_cuts(1);
        let count = |disjunction: &&Disjunction| {
            let row = relaxation.rows.len();
            if let Disjunction::Enter(set) | Disjunction::Reenter(set) = disjunction {
                relaxation.add_cuts([Arc::new(Cut::branch(set.clone(), Crossings::Any))]);
            }
            row
        };
        let rows = disjunctions.iter().map(count).collect();
        relaxation.lp.save_state();
        Self { relaxation, disjunctions, rows }
    }

    /// Estimates the LP's value in one branch of the disjunction with this `index`. It is infinite
    /// above `objective_limit`. The estimate guides the search and proves nothing.
    pub fn estimate(
        &mut self,
        (index, up): (usize, bool),
        iterations: usize,
        objective_limit: f64,
        stop: &dyn Fn() -> bool,
    ) -> f64 {
        let row = self.relaxation.equations() + self.rows[index];
        let Relaxation { lp, columns, rows, .. } = self.relaxation;
        let mut visits = |least: f64, most: f64| {
            let constant = rows[self.rows[index]].constant;
            lp.bound_row(row, (least - constant, most - constant));
        };
        match (self.disjunctions[index], up) {
            (Disjunction::Enter(_), true) => visits(1.0, f64::INFINITY),
            (Disjunction::Reenter(_), true) => visits(2.0, f64::INFINITY),
            (Disjunction::Enter(_), false) => visits(f64::NEG_INFINITY, 0.0),
            (Disjunction::Reenter(_), false) => visits(f64::NEG_INFINITY, 1.0),
            (Disjunction::Visit(node), _) => lp.bound_column(*node, bounds(Some(up))),
            (Disjunction::Use(edge), _) => {
                columns
                    .find(*edge)
                    .into_iter()
                    .for_each(|at| lp.bound_column(at, bounds(Some(up))));
            }
        }
        let value = match self.relaxation.solve_within(iterations, objective_limit, stop) {
            LpStatus::Optimal | LpStatus::OutOfIterations => self.relaxation.objective(),
            LpStatus::Infeasible | LpStatus::ObjectiveCutoff => f64::INFINITY,
            LpStatus::Interrupted | LpStatus::Failed => 0.0,
        };
        self.relaxation.lp.restore_state();
        value
    }
}
