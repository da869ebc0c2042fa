//! How much of the threads' time the search front gets.

use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::methods::pbc::plan::{Plan, Router};

/// An early good tour rules out most edges, so the front starts with an eager share of the time. It
/// keeps that share until it has searched in vain for as long as it had searched before.
/// At first it gets these seconds times the nodes times the stops, which is about what two
/// populations take.
const FIRST_SECONDS: f64 = 2e-6;

#[derive(Default)]
pub struct Budget {
    /// The front's seconds on all threads.
    spent: f64,
    /// The value of `spent` when the incumbent was first seen to have `cost`.
    useful: f64,
    cost: f64,
}

impl Budget {
    pub fn spend(&mut self, run: &Run, seconds: f64) {
        self.spent += seconds;
        if self.cost != run.incumbent_cost() {
            (self.useful, self.cost) = (self.spent, run.incumbent_cost());
        }
    }

    /// Whether a thread that has other work should make a step of the search front.
    pub fn is_owed(&self, run: &Run, problem: &Problem, plan: &Plan) -> bool {
        let patience = 2.0 * self.useful + FIRST_SECONDS * (problem.nodes * problem.stops()) as f64;
        let is_eager = plan.router == Router::Annealing
            && plan.search_thread.is_none()
            && self.spent < patience;
        let share = if is_eager { run.parameters.pbc_eager_share } else { plan.search_share };
        self.spent < share * run.seconds() * run.settings.threads as f64
    }
}
