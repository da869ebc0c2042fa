//! The calls that an LP solver gets, as data that can be recorded and played again.

use std::cell::RefCell;
use std::rc::Rc;

use ftsp_model::{Instance, Lp};

use super::{Impatient, tree_for, usual_plugins};
use crate::components::branch_and_cut::lp::lp_solver;
use crate::components::branch_and_cut::lp::solver::{Basis, Bounds, Limits, LpSolver, LpStatus};
use crate::components::branch_and_cut::tree::Plugins;

pub type Entries = Vec<(usize, f64)>;

/// A call of a method of [`LpSolver`] that changes the solver.
#[derive(Clone, Debug)]
pub enum Call {
    Clear,
    AddColumn(f64, Bounds, Entries),
    AddRow(Bounds, Entries),
    KeepColumns(Vec<bool>),
    KeepRows(Vec<bool>),
    BoundColumn(usize, Bounds),
    BoundRow(usize, Bounds),
    SetCost(usize, f64),
    SetBasis(Basis),
    SaveState,
    RestoreState,
    Solve { iterations: usize, objective_limit: f64 },
}

impl Call {
    pub const SOLVE_TO_THE_END: Self =
        Self::Solve { iterations: usize::MAX, objective_limit: f64::INFINITY };

    /// Makes the call. A solve returns its status.
    pub fn make(&self, lp: &mut dyn LpSolver) -> Option<LpStatus> {
        match *self {
            Self::Clear => lp.clear(),
            Self::AddColumn(cost, bounds, ref entries) => lp.add_column(cost, bounds, entries),
            Self::AddRow(bounds, ref entries) => lp.add_row(bounds, entries),
            Self::KeepColumns(ref kept) => lp.keep_columns(kept),
            Self::KeepRows(ref kept) => lp.keep_rows(kept),
            Self::BoundColumn(column, bounds) => lp.bound_column(column, bounds),
            Self::BoundRow(row, bounds) => lp.bound_row(row, bounds),
            Self::SetCost(column, cost) => lp.set_cost(column, cost),
            Self::SetBasis(ref basis) => lp.set_basis(basis),
            Self::SaveState => lp.save_state(),
            Self::RestoreState => lp.restore_state(),
            Self::Solve { iterations, objective_limit } => {
                return Some(lp.solve(Limits { iterations, objective_limit, stop: &|| false }));
            }
        }
        None
    }
}

/// The calls that the tree makes of our simplex method, in about so many simplex `iterations`.
pub fn record(instance: &Instance, iterations: i64) -> Vec<Call> {
    let (calls, host) = (Rc::default(), Impatient::default());
    let lp_solver = Box::new(Recorder { lp: lp_solver(Lp::Own), calls: Rc::clone(&calls) });
    host.allow(iterations);
    tree_for(&host, instance, Plugins { lp_solver, ..usual_plugins() });
    calls.take()
}

struct Recorder {
    lp: Box<dyn LpSolver>,
    calls: Rc<RefCell<Vec<Call>>>,
}

impl Recorder {
    fn pass(&mut self, call: Call) {
        call.make(&mut *self.lp);
        self.calls.borrow_mut().push(call);
    }
}

impl LpSolver for Recorder {
    fn solve(&mut self, limits: Limits) -> LpStatus {
        let Limits { iterations, objective_limit, .. } = limits;
        self.calls.borrow_mut().push(Call::Solve { iterations, objective_limit });
        self.lp.solve(limits)
    }

    fn clear(&mut self) {
        self.pass(Call::Clear);
    }

    fn add_column(&mut self, cost: f64, bounds: Bounds, entries: &[(usize, f64)]) {
        self.pass(Call::AddColumn(cost, bounds, entries.into()));
    }

    fn add_row(&mut self, bounds: Bounds, entries: &[(usize, f64)]) {
        self.pass(Call::AddRow(bounds, entries.into()));
    }

    fn keep_columns(&mut self, kept: &[bool]) {
        self.pass(Call::KeepColumns(kept.into()));
    }

    fn keep_rows(&mut self, kept: &[bool]) {
        self.pass(Call::KeepRows(kept.into()));
    }

    fn bound_column(&mut self, column: usize, bounds: Bounds) {
        self.pass(Call::BoundColumn(column, bounds));
    }

    fn bound_row(&mut self, row: usize, bounds: Bounds) {
        self.pass(Call::BoundRow(row, bounds));
    }

    fn set_cost(&mut self, column: usize, cost: f64) {
        self.pass(Call::SetCost(column, cost));
    }

    fn set_basis(&mut self, basis: &Basis) {
        self.pass(Call::SetBasis(basis.clone()));
    }

    fn save_state(&mut self) {
        self.pass(Call::SaveState);
    }

    fn restore_state(&mut self) {
        self.pass(Call::RestoreState);
    }

    fn basis(&self) -> Basis {
        self.lp.basis()
    }

    fn is_basic(&self, column: usize) -> bool {
        self.lp.is_basic(column)
    }

    fn iterations(&self) -> usize {
        self.lp.iterations()
    }

    fn objective(&self) -> f64 {
        self.lp.objective()
    }

    fn values(&self) -> Vec<f64> {
        self.lp.values()
    }

    fn reduced_costs(&self) -> &[f64] {
        self.lp.reduced_costs()
    }

    fn duals(&self) -> Vec<f64> {
        self.lp.duals()
    }

    fn ray(&self) -> Vec<f64> {
        self.lp.ray()
    }
}
