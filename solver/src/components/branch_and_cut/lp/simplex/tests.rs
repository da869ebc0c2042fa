//! Each answer is checked by duality, which needs no other solver.

use rand::Rng;
use rand::rngs::SmallRng;

use super::*;
use crate::testing::rng;

const TO_THE_END: Limits =
    Limits { iterations: usize::MAX, objective_limit: f64::MAX, stop: &|| false };

/// A program beside a dense copy of it.
#[derive(Default)]
struct Twin {
    simplex: Simplex,
    costs: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    rows: Vec<((f64, f64), Vec<f64>)>,
}

fn random_entries(count: usize, rng: &mut SmallRng) -> Vec<f64> {
    let entry = |_| if rng.random_bool(0.25) { rng.random_range(-2..=4).into() } else { 0.0 };
    (0..count).map(entry).collect()
}

fn nonzero(entries: &[f64]) -> Vec<(usize, f64)> {
    entries.iter().copied().enumerate().filter(|&(_, value)| value != 0.0).collect()
}

impl Twin {
    fn change(&mut self, rng: &mut SmallRng) {
        let mut marks = |count| Vec::from_iter((0..count).map(|_| rng.random_bool(0.9)));
        let (columns, rows) = (marks(self.costs.len()), marks(self.rows.len()));
        match rng.random_range(0..30) {
            0 => {
                self.simplex.keep_rows(&rows);
                retain(&mut self.rows, &rows);
            }
            1 => {
                self.simplex.keep_columns(&columns);
                retain(&mut self.costs, &columns);
                retain(&mut self.bounds, &columns);
                self.rows.iter_mut().for_each(|(_, entries)| retain(entries, &columns));
            }
            2 if !columns.is_empty() => {
                let (column, value) = (rng.random_range(0..columns.len()), rng.random_range(0..2));
                self.bounds[column] = (value.into(), value.into());
                self.simplex.bound_column(column, self.bounds[column]);
            }
            29 if !columns.is_empty() => {
                let column = rng.random_range(0..columns.len());
                self.bounds[column] = (0.0, 1.0);
                self.simplex.bound_column(column, self.bounds[column]);
            }
            3..12 if columns.len() > 10 => {
                let entries = random_entries(columns.len(), rng);
                let rhs = (entries.iter().sum::<f64>() * rng.random_range(0.2..0.5)).round();
                let bounds = (rhs, if rng.random_bool(0.3) { rhs } else { f64::INFINITY });
                self.simplex.add_row(bounds, &nonzero(&entries));
                self.rows.push((bounds, entries));
            }
            _ => {
                let (cost, entries) =
                    (rng.random_range(-1.0..9.0), random_entries(rows.len(), rng));
                self.simplex.add_column(cost, (0.0, 1.0), &nonzero(&entries));
                self.costs.push(cost);
                self.bounds.push((0.0, 1.0));
                self.rows.iter_mut().zip(entries).for_each(|((_, row), entry)| row.push(entry));
            }
        }
    }

    /// The Lagrangian bound of these multipliers, with the costs times `factor`.
    fn bound(&self, multipliers: &[f64], factor: f64) -> f64 {
        let mut reduced = Vec::from_iter(self.costs.iter().map(|cost| cost * factor));
        let mut total = 0.0;
        for (((rhs, upper), entries), &value) in self.rows.iter().zip(multipliers) {
            let value = if upper.is_finite() { value } else { value.max(0.0) };
            total += value * rhs;
            reduced.iter_mut().zip(entries).for_each(|(cost, entry)| *cost -= value * entry);
        }
        let least = |(cost, (lower, upper)): (&f64, &(f64, f64))| (cost * lower).min(cost * upper);
        total + reduced.iter().zip(&self.bounds).map(least).sum::<f64>()
    }

    fn solve_and_check(&mut self) -> LpStatus {
        let lp_status = self.simplex.solve(TO_THE_END);
        if lp_status == LpStatus::Infeasible {
            assert!(self.bound(&self.simplex.ray(), 0.0) > 0.0);
            return lp_status;
        }
        assert_eq!(lp_status, LpStatus::Optimal);
        let values = self.simplex.values();
        let times = |entries: &[f64]| entries.iter().zip(&values).map(|(a, x)| a * x).sum::<f64>();
        let within =
            |value, (lower, upper): (f64, f64)| value > lower - 1e-6 && value < upper + 1e-6;
        assert!(values.iter().zip(&self.bounds).all(|(&value, &bounds)| within(value, bounds)));
        assert!(self.rows.iter().all(|(bounds, entries)| within(times(entries), *bounds)));
        assert!((times(&self.costs) - self.simplex.objective()).abs() < 1e-6);
        assert!((self.bound(&self.simplex.duals(), 1.0) - self.simplex.objective()).abs() < 1e-6);
        lp_status
    }
}

#[test]
fn after_any_changes_the_answer_has_a_proof() {
    let mut outcomes = Vec::new();
    for seed in 0..40 {
        let (mut twin, rng) = (Twin::default(), &mut rng(seed));
        for _ in 0..30 {
            (0..rng.random_range(1..30)).for_each(|_| twin.change(rng));
            outcomes.push(twin.solve_and_check());
        }
    }
    let count = |lp_status| outcomes.iter().filter(|&&other| other == lp_status).count();
    assert!(count(LpStatus::Optimal) > 200 && count(LpStatus::Infeasible) > 20);
}

#[test]
fn any_statuses_serve_as_a_basis() {
    for seed in 0..100 {
        let (mut twin, rng) = (Twin::default(), &mut rng(seed));
        (0..100).for_each(|_| twin.change(rng));
        let choices = [
            BasisStatus::Lower,
            BasisStatus::Upper,
            BasisStatus::Basic(0.0),
            BasisStatus::Basic(9.0),
        ];
        let mut statuses = || (0..100).map(|_| choices[rng.random_range(0..4)]).collect();
        twin.simplex.set_basis(&Basis { columns: statuses(), rows: statuses() });
        twin.solve_and_check();
    }
}

#[test]
fn a_trial_stops_at_its_limits_and_is_taken_back() {
    let mut simplex = Simplex::default();
    [1.0, 2.0, 4.0].into_iter().for_each(|cost| simplex.add_column(cost, (0.0, 1.0), &[]));
    simplex.add_row((1.5, f64::INFINITY), &[(0, 1.0), (1, 1.0), (2, 1.0)]);
    assert_eq!((simplex.solve(TO_THE_END), simplex.objective()), (LpStatus::Optimal, 2.0));
    simplex.save_state();
    for (limits, lp_status, objective) in [
        (TO_THE_END, LpStatus::Optimal, 4.0),
        (Limits { objective_limit: 3.5, ..TO_THE_END }, LpStatus::ObjectiveCutoff, 4.0),
        (Limits { iterations: 0, ..TO_THE_END }, LpStatus::OutOfIterations, 3.0),
        (Limits { stop: &|| true, ..TO_THE_END }, LpStatus::Interrupted, 3.0),
    ] {
        simplex.bound_column(0, (0.0, 0.0));
        assert_eq!((simplex.solve(limits), simplex.objective()), (lp_status, objective));
        simplex.restore_state();
    }
    assert_eq!(
        (simplex.solve(TO_THE_END), simplex.values()),
        (LpStatus::Optimal, vec![1.0, 0.5, 0.0])
    );
}

#[test]
fn a_column_that_is_freed_after_a_snapshot_can_enter() {
    let mut simplex = Simplex::default();
    [(1.0, 1.0), (2.0, 0.0)]
        .into_iter()
        .for_each(|(cost, most)| simplex.add_column(cost, (0.0, most), &[]));
    simplex.add_row((1.5, f64::INFINITY), &[(0, 1.0), (1, 1.0)]);
    simplex.save_state();
    simplex.bound_column(1, (0.0, 1.0));
    assert_eq!((simplex.solve(TO_THE_END), simplex.objective()), (LpStatus::Optimal, 2.0));
}
