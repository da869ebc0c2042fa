//! Trying an answer with a few rounds of cuts.
//!
//! Those bring two thirds of what a branch gains, and more for some questions than for others. A
//! question's gains are much the same all over the tree, so one rehearsal serves many nodes.

use std::sync::Arc;

use super::cutter::Cutter;
use super::state::Tree;
use super::subproblem::Subproblem;
use crate::components::engine::lp::{Ending, Relaxation, Scale};

/// Later rounds seldom change which question is best.
const ROUNDS: usize = 2;

/// An estimate of the LP's value in `child`. No edge is priced, so it guides the search and proves nothing.
pub fn rehearse(
    tree: &Tree,
    relaxation: &mut Relaxation,
    cutter: &mut Cutter,
    child: &Subproblem,
) -> f64 {
    let (cost, stop) = (tree.frontier.cost(), || tree.run.should_stop());
    cutter.forget();
    relaxation.load(
        &child.restrictions,
        &child.candidates,
        &child.start,
        Scale::new(cost, tree.frontier.precision),
    );
    for round in 0..=ROUNDS {
        if round > 0 {
            let cuts = cutter.cuts(relaxation, &relaxation.point(), &child.restrictions, false);
            relaxation.drop_idle_cuts(ROUNDS as u32);
            relaxation.add_cuts(cuts.into_iter().map(Arc::new));
        }
        match relaxation.solve(false, cost, &stop) {
            Ending::Optimal => {}
            Ending::TooDear | Ending::Infeasible => return f64::INFINITY,
            Ending::OutOfIterations | Ending::Interrupted | Ending::Failed => return 0.0,
        }
    }
    relaxation.objective()
}
