//! A plain copy of a linear program, which judges a solver's answers by duality.

use super::lp_calls::{Call, Entries};
use crate::components::branch_and_cut::lp::solver::{Bounds, LpSolver, LpStatus};

/// How far a value may be out of its bounds.
const FEASIBILITY: f64 = 1e-6;

#[derive(Default)]
pub struct Program {
    pub costs: Vec<f64>,
    pub column_bounds: Vec<Bounds>,
    pub row_bounds: Vec<Bounds>,
    rows: Vec<Entries>,
    saved_bounds: [Vec<Bounds>; 2],
}

fn keep<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| *kept.next().unwrap());
}

/// Whether two objectives agree. Both solvers work to absolute tolerances of about 10⁻⁷.
pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-5 + 1e-8 * a.abs()
}

impl Program {
    pub fn follow(&mut self, call: &Call) {
        match call.clone() {
            Call::Clear => *self = Self::default(),
            Call::AddColumn(cost, bounds, entries) => {
                let column = self.costs.len();
                entries.into_iter().for_each(|(row, value)| self.rows[row].push((column, value)));
                self.costs.push(cost);
                self.column_bounds.push(bounds);
            }
            Call::AddRow(bounds, entries) => {
                self.rows.push(entries);
                self.row_bounds.push(bounds);
            }
            Call::KeepColumns(kept) => {
                let survivors = Vec::from_iter((0..kept.len()).filter(|&column| kept[column]));
                let renumber =
                    |(column, value)| Some((survivors.binary_search(&column).ok()?, value));
                for row in &mut self.rows {
                    *row = row.drain(..).filter_map(renumber).collect();
                }
                keep(&mut self.costs, &kept);
                keep(&mut self.column_bounds, &kept);
            }
            Call::KeepRows(kept) => {
                keep(&mut self.rows, &kept);
                keep(&mut self.row_bounds, &kept);
            }
            Call::BoundColumn(column, bounds) => self.column_bounds[column] = bounds,
            Call::BoundRow(row, bounds) => self.row_bounds[row] = bounds,
            Call::SetCost(column, cost) => self.costs[column] = cost,
            Call::SaveState => {
                self.saved_bounds = [self.column_bounds.clone(), self.row_bounds.clone()];
            }
            Call::RestoreState => [self.column_bounds, self.row_bounds] = self.saved_bounds.clone(),
            Call::SetBasis(_) | Call::Solve { .. } => {}
        }
    }

    /// The Lagrangian bound of these multipliers, with the costs times `factor`. A multiplier on the
    /// side where its row has no bound counts as 0.
    fn dual_bound(&self, multipliers: &[f64], factor: f64) -> f64 {
        assert_eq!(multipliers.len(), self.rows.len());
        let mut reduced = Vec::from_iter(self.costs.iter().map(|cost| cost * factor));
        let mut total = 0.0;
        for ((row, &(lower, upper)), &dual) in
            self.rows.iter().zip(&self.row_bounds).zip(multipliers)
        {
            let side = if dual > 0.0 { lower } else { upper };
            if side.is_finite() {
                total += dual * side;
                row.iter().for_each(|&(column, entry)| reduced[column] -= dual * entry);
            }
        }
        let least = |(cost, (lower, upper)): (&f64, &Bounds)| (cost * lower).min(cost * upper);
        total + reduced.iter().zip(&self.column_bounds).map(least).sum::<f64>()
    }

    /// Asserts that the solver has a proof of what its `status` claims.
    pub fn assert_proved(&self, lp: &dyn LpSolver, status: LpStatus, objective_limit: f64) {
        match status {
            LpStatus::Optimal => self.assert_optimal(lp),
            LpStatus::Infeasible => assert!(self.dual_bound(&lp.ray(), 0.0) > 0.0, "a false ray"),
            LpStatus::ObjectiveCutoff => {
                let bound = self.dual_bound(&lp.duals(), 1.0);
                assert!(
                    bound > objective_limit || is_close(bound, objective_limit),
                    "the duals give {bound}, and the limit is {objective_limit}"
                );
            }
            LpStatus::OutOfIterations => {}
            LpStatus::Interrupted | LpStatus::Failed => panic!("the solve ended as {status:?}"),
        }
    }

    fn assert_optimal(&self, lp: &dyn LpSolver) {
        let (values, objective) = (lp.values(), lp.objective());
        let is_within = |(value, &(lower, upper)): (f64, &Bounds)| {
            value > lower - FEASIBILITY && value < upper + FEASIBILITY
        };
        let activity = |row: &Entries| row.iter().map(|&(at, entry)| entry * values[at]).sum();
        assert!(values.iter().copied().zip(&self.column_bounds).all(is_within));
        assert!(self.rows.iter().map(activity).zip(&self.row_bounds).all(is_within));

        let primal = self.costs.iter().zip(&values).map(|(cost, value)| cost * value).sum();
        let dual = self.dual_bound(&lp.duals(), 1.0);
        assert!(is_close(primal, objective), "the values cost {primal}, and not {objective}");
        assert!(is_close(dual, objective), "the duals give {dual}, and not {objective}");
    }
}
