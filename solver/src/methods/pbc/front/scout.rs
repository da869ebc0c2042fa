//! Scouts: parts of a split tree that have no nodes, and only look for tours.
//!
//! Evolution finds the best tours, but the other parts end before a population has converged, and a
//! poor incumbent prunes less. Scouts run on the workers that the tree's first levels leave idle.

use ftsp_model::Front;

use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::evolution::Populations;
use crate::components::heuristics::Evolution;
use crate::methods::pbc::plan::{Plan, Router};

/// Of many small populations, one is likely to end at the optimum.
const MOST_SCOUTS: usize = 16;
const POPULATIONS: usize = 2;

/// How many scouts the first split of a tree may send out.
pub fn most_scouts(run: &Run, problem: &Problem, plan: &Plan) -> usize {
    let is_eager = plan.router == Router::Annealing && run.parameters.pbc_eager_share > 0.0;
    if is_eager && Evolution::of(run, problem).is_some() { MOST_SCOUTS } else { 0 }
}

/// Evolves a few populations to their ends, on each thread of the current rayon pool.
pub fn scout(run: &Run, problem: &Problem) {
    rayon::broadcast(|thread| {
        let seed = run.settings.seed ^ (thread.index() as u64) << 32;
        let mut populations = Populations::new(problem, seed);
        for _ in 0..POPULATIONS {
            let mut population = populations.take();
            population.evolve(u64::MAX, &|| run.should_stop());
            population.best().map(|route| run.offer(route, Front::Search));
        }
    });
}
