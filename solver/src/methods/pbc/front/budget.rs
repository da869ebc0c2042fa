//! How much of the threads' time the search front gets.

use crate::common::graph::Graph;
use crate::common::run::Run;
use crate::methods::pbc::plan::{Plan, Router};

/// Its share while it is still finding better tours. An early good one rules out most edges.
const EAGER_SHARE: f64 = 0.3;
/// It stays eager until it has searched in vain for as long as it had before, and at first for these
/// seconds times the nodes of the instance and of a tour: about what two populations take.
const FIRST_SECONDS: f64 = 2e-6;

#[derive(Default)]
pub struct Budget {
    /// The front's seconds on all threads.
    spent: f64,
    /// What they were when the best tour was first seen to have this cost.
    useful: f64,
    cost: f64,
}

impl Budget {
    pub fn spend(&mut self, run: &Run, seconds: f64) {
        self.spent += seconds;
        if self.cost != run.cost() {
            (self.useful, self.cost) = (self.spent, run.cost());
        }
    }

    /// Whether a thread that has other work should follow a lead.
    pub fn is_owed(&self, run: &Run, graph: &Graph, plan: &Plan) -> bool {
        let patience =
            2.0 * self.useful + FIRST_SECONDS * (graph.nodes * graph.tour_length()) as f64;
        let is_eager = plan.router == Router::Annealing && self.spent < patience;
        let share = if is_eager { EAGER_SHARE } else { plan.search_share };
        self.spent < share * run.seconds() * run.settings.threads as f64
    }
}
