//! HiGHS as an [`LpSolver`].
//!
//! Each of HiGHS's calls has a cost that grows with the whole program. So changes are collected
//! here, and HiGHS gets them in a few calls just before a solve.

mod ffi;

use self::ffi::{Axis, Batch, Model};
use super::simplex::retain;
use super::solver::{
    Basis, BasisStatus, Bounds, Limits, LpSolver, LpStatus, MOST_ITERATIONS_PER_VARIABLE,
};

/// HiGHS's numbers for two of its rules of dual pricing.
const DEVEX: usize = 1;
const STEEPEST_EDGE: usize = 2;
/// HiGHS computes all steepest-edge weights again after rows are added. That pays only in solves of
/// more than this many iterations for each row.
const LONG_SOLVE: f64 = 0.4;
/// The [scale](super::Scale) of the costs assumes about this accuracy in the reduced costs.
const DUAL_TOLERANCE: f64 = 1e-9;
/// The tolerance is at least this share of the largest cost. HiGHS does not refine its duals, so it
/// would chase their rounding error.
const DUAL_ROUNDING: f64 = 1e-13;

/// The state of the rows, or of the columns, as the caller sees it.
#[derive(Clone, Default)]
struct Variables {
    bounds: Vec<Bounds>,
    statuses: Vec<BasisStatus>,
    /// The reduced costs of columns, or the duals of rows.
    duals: Vec<f64>,
}

/// All that a trial of strong branching changes.
#[derive(Clone, Default)]
struct State {
    /// These are indexed by [`Axis`].
    variables: [Variables; 2],
    values: Vec<f64>,
    objective: f64,
}

const ROWS: usize = Axis::Rows as usize;
const COLUMNS: usize = Axis::Columns as usize;

pub struct Highs {
    model: Model,
    state: State,
    saved: State,
    /// The rows, or else the columns, that HiGHS has yet to get.
    pending: Option<(Axis, Batch)>,
    /// The bounds that HiGHS has or is about to get, indexed by [`Axis`].
    loaded_bounds: [Vec<Bounds>; 2],
    /// Whether HiGHS's basis may differ from the statuses in `state`.
    is_basis_stale: bool,
    /// Whether HiGHS holds pricing weights from the last solve.
    has_weights: bool,
    /// Whether the last solve without an iteration limit was [long](LONG_SOLVE).
    was_long: bool,
    largest_cost: f64,
    iterations: usize,
}

impl Highs {
    pub fn new() -> Self {
        let mut model = Model::new();
        // The entries of the matrix are near 1 already, and the costs have been scaled.
        model.set_whole_option(c"simplex_scale_strategy", 0);
        Self {
            model,
            state: State::default(),
            saved: State::default(),
            pending: None,
            loaded_bounds: Default::default(),
            is_basis_stale: true,
            has_weights: false,
            was_long: false,
            largest_cost: 0.0,
            iterations: 0,
        }
    }

    fn add(&mut self, axis: Axis, cost: f64, bounds: Bounds, entries: &[(usize, f64)]) {
        if self.pending.as_ref().is_some_and(|(other, _)| *other != axis) {
            self.load_pending();
        }
        self.pending.get_or_insert_with(|| (axis, Batch::default())).1.push(cost, bounds, entries);
        self.loaded_bounds[axis as usize].push(bounds);
        let variables = &mut self.state.variables[axis as usize];
        variables.bounds.push(bounds);
        variables.statuses.push(slack_status(axis));
        variables.duals.push(cost);
    }

    fn keep(&mut self, axis: Axis, kept: &[bool]) {
        self.load_pending();
        self.model.keep(axis, kept);
        retain(&mut self.loaded_bounds[axis as usize], kept);
        let variables = &mut self.state.variables[axis as usize];
        retain(&mut variables.bounds, kept);
        retain(&mut variables.statuses, kept);
        retain(&mut variables.duals, kept);
        self.is_basis_stale = true;
    }

    fn load_pending(&mut self) {
        if let Some((axis, batch)) = self.pending.take() {
            self.model.add(axis, &batch);
            self.has_weights &= axis == Axis::Columns;
        }
    }

    /// Brings HiGHS's program and basis up to date.
    fn load(&mut self) {
        self.load_pending();
        for axis in [Axis::Rows, Axis::Columns] {
            let wanted = &self.state.variables[axis as usize].bounds;
            let loaded = &mut self.loaded_bounds[axis as usize];
            let changes = wanted.iter().copied().enumerate();
            self.model.bound(axis, changes.filter(|&(index, bounds)| loaded[index] != bounds));
            loaded.clone_from(wanted);
        }
        if std::mem::take(&mut self.is_basis_stale) {
            let [rows, columns] = &self.state.variables;
            self.model.set_basis(&columns.statuses, &rows.statuses);
            self.has_weights = false;
        }
    }

    /// Copies the result of a solve from HiGHS. Returns `None` if it has no basis or no solution.
    fn read_result(&mut self) -> Option<()> {
        let (basis, solution) = (self.model.basis()?, self.model.solution()?);
        let [rows, columns] = &mut self.state.variables;
        (rows.statuses, rows.duals) = (basis.rows, solution.duals);
        (columns.statuses, columns.duals) = (basis.columns, solution.reduced_costs);
        (self.state.values, self.state.objective) = (solution.values, self.model.objective());
        Some(())
    }
}

/// The status of a row or a column in the slack basis.
fn slack_status(axis: Axis) -> BasisStatus {
    if axis == Axis::Rows { BasisStatus::Basic(0.0) } else { BasisStatus::Lower }
}

impl LpSolver for Highs {
    fn clear(&mut self) {
        self.model.clear();
        (self.state, self.pending, self.loaded_bounds) = Default::default();
        (self.is_basis_stale, self.was_long, self.largest_cost) = (true, false, 0.0);
    }

    fn add_column(&mut self, cost: f64, bounds: Bounds, entries: &[(usize, f64)]) {
        self.add(Axis::Columns, cost, bounds, entries);
        self.state.values.push(bounds.0);
        self.largest_cost = self.largest_cost.max(cost.abs());
    }

    fn add_row(&mut self, bounds: Bounds, entries: &[(usize, f64)]) {
        self.add(Axis::Rows, 0.0, bounds, entries);
    }

    fn keep_columns(&mut self, kept: &[bool]) {
        self.keep(Axis::Columns, kept);
        retain(&mut self.state.values, kept);
    }

    fn keep_rows(&mut self, kept: &[bool]) {
        self.keep(Axis::Rows, kept);
    }

    fn bound_column(&mut self, column: usize, bounds: Bounds) {
        self.state.variables[COLUMNS].bounds[column] = bounds;
    }

    fn bound_row(&mut self, row: usize, bounds: Bounds) {
        self.state.variables[ROWS].bounds[row] = bounds;
    }

    fn set_cost(&mut self, column: usize, cost: f64) {
        self.load_pending();
        self.model.set_cost(column, cost);
    }

    fn basis(&self) -> Basis {
        let [rows, columns] = &self.state.variables;
        Basis { columns: columns.statuses.clone(), rows: rows.statuses.clone() }
    }

    fn is_basic(&self, column: usize) -> bool {
        self.state.variables[COLUMNS].statuses[column].is_basic()
    }

    fn set_basis(&mut self, basis: &Basis) {
        for (axis, given) in [(Axis::Rows, &basis.rows), (Axis::Columns, &basis.columns)] {
            let Variables { bounds, statuses, .. } = &mut self.state.variables[axis as usize];
            statuses.clone_from(given);
            statuses.resize(bounds.len(), slack_status(axis));
        }
        self.is_basis_stale = true;
    }

    fn save_state(&mut self) {
        self.saved.clone_from(&self.state);
    }

    fn restore_state(&mut self) {
        self.state.clone_from(&self.saved);
        self.is_basis_stale = true;
    }

    fn solve(&mut self, Limits { iterations, objective_limit, stop }: Limits) -> LpStatus {
        self.load();
        let is_trial = iterations < usize::MAX;
        // While HiGHS holds steepest-edge weights, it would run Devex without setting it up.
        if !std::mem::replace(&mut self.has_weights, true) {
            let rule = if self.was_long && !is_trial { STEEPEST_EDGE } else { DEVEX };
            self.model.set_whole_option(c"simplex_dual_edge_weight_strategy", rule);
        }
        let variables: usize = self.loaded_bounds.iter().map(Vec::len).sum();
        let most_iterations = iterations.min(MOST_ITERATIONS_PER_VARIABLE * variables);
        let tolerance = DUAL_TOLERANCE.max(DUAL_ROUNDING * self.largest_cost);
        self.model.set_whole_option(c"simplex_iteration_limit", most_iterations);
        self.model.set_real_option(c"dual_feasibility_tolerance", tolerance);
        self.model.set_real_option(c"objective_bound", objective_limit);
        let status = self.model.run(stop);
        self.iterations = self.model.iterations();
        if !is_trial {
            self.was_long =
                self.iterations as f64 > LONG_SOLVE * self.model.count(Axis::Rows) as f64;
        }
        self.is_basis_stale = self.read_result().is_none();
        match status {
            LpStatus::Infeasible | LpStatus::Interrupted => status,
            _ if self.is_basis_stale => LpStatus::Failed,
            LpStatus::OutOfIterations if most_iterations < iterations => LpStatus::Failed,
            // HiGHS compares the objective with its limit only every so many iterations.
            LpStatus::Optimal if self.state.objective > objective_limit => {
                LpStatus::ObjectiveCutoff
            }
            _ => status,
        }
    }

    fn iterations(&self) -> usize {
        self.iterations
    }

    fn objective(&self) -> f64 {
        self.state.objective
    }

    fn values(&self) -> Vec<f64> {
        self.state.values.clone()
    }

    fn reduced_costs(&self) -> &[f64] {
        &self.state.variables[COLUMNS].duals
    }

    fn duals(&self) -> Vec<f64> {
        self.state.variables[ROWS].duals.clone()
    }

    fn ray(&self) -> Vec<f64> {
        self.model.ray()
    }
}
