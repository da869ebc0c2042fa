//! Strong branching with cuts: a trial of one branch that includes a few rounds of separation.
//!
//! Cuts bring two thirds of what a branch gains, and more for some disjunctions than for others.
//! The gains of a disjunction are much the same all over the tree, so one such trial serves many
//! nodes.

use std::sync::Arc;

use crate::components::branch_and_cut::lp::{LpStatus, Relaxation, Scale};
use crate::components::branch_and_cut::tree::cut_generator::CutGenerator;
use crate::components::branch_and_cut::tree::state::Tree;
use crate::components::branch_and_cut::tree::subproblem::Subproblem;

/// Later rounds seldom change which candidate is best.
const ROUNDS: usize = 2;

/// An estimate of the LP's value in `child`. No edge is priced, so it guides the search and proves
/// nothing.
pub fn estimate_with_cuts(
    tree: &Tree,
    relaxation: &mut Relaxation,
    cut_generator: &mut CutGenerator,
    child: &Subproblem,
) -> f64 {
    let (cost, stop) = (tree.open_nodes.upper_bound(), || tree.run.should_stop());
    cut_generator.reset_mean();
    relaxation.load(
        &child.restrictions,
        &child.candidates,
        &child.start,
        Scale::new(cost, tree.open_nodes.precision),
    );
    for round in 0..=ROUNDS {
        if round > 0 {
            let cuts =
                cut_generator.cuts(relaxation, &relaxation.point(), &child.restrictions, false);
            relaxation.drop_aged_cuts(ROUNDS as u32);
            relaxation.add_cuts(cuts.into_iter().map(Arc::new));
        }
        match relaxation.solve(false, cost, &stop) {
            LpStatus::Optimal => {}
            LpStatus::ObjectiveCutoff | LpStatus::Infeasible => return f64::INFINITY,
            LpStatus::OutOfIterations | LpStatus::Interrupted | LpStatus::Failed => return 0.0,
        }
    }
    relaxation.objective()
}
