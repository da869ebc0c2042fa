//! Strong branching with cuts: a trial of one branch that includes a few rounds of separation.
//!
//! Cuts bring two thirds of what a branch gains, and more for some disjunctions than for others.
//! The gains of a disjunction are much the same all over the tree, so one such trial serves many
//! nodes.

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::rule::SolvedSubproblem;
use super::trials::Trials;
use crate::components::branch_and_cut::lp::{LpStatus, Relaxation};
use crate::components::branch_and_cut::model::restrictions::Disjunction;
use crate::components::branch_and_cut::separation::Separation;
use crate::components::branch_and_cut::tree::cut_generator::CutGenerator;
use crate::components::branch_and_cut::tree::pseudo_costs::Gains;
use crate::components::branch_and_cut::tree::state::Tree;
use crate::components::branch_and_cut::tree::subproblem::Subproblem;

/// Later rounds seldom change which candidate is best.
const ROUNDS: usize = 2;

/// Tries both branches of each disjunction, at a node whose LP had this objective and gap. Returns
/// their gains, and the simplex iterations that this thread has spent.
pub fn try_with_cuts(
    node: &mut SolvedSubproblem,
    disjunctions: &[&Disjunction],
    objective_and_gap: (f64, f64),
) -> (Vec<(usize, Gains)>, usize) {
    let (tree, subproblem, mut iterations) = (node.tree, node.subproblem, 0);
    let child = |index: usize, up| subproblem.child(disjunctions[index], up);
    let own = |index, up| {
        child(index, up).map_or(f64::INFINITY, |child| {
            let value = estimate(tree, node.relaxation, node.cut_generator, &child);
            iterations += node.relaxation.work;
            value
        })
    };
    let assist = |trials: &Trials| {
        let rng = SmallRng::seed_from_u64(tree.run.settings.seed);
        let mut cuts = CutGenerator::new(tree, None, Separation::new(&tree.run.parameters), rng);
        let mut lp = tree.new_relaxation();
        trials.work(|index, up| {
            child(index, up).map_or(f64::INFINITY, |it| estimate(tree, &mut lp, &mut cuts, &it))
        });
    };
    let all = (0..disjunctions.len()).collect();
    (Trials::new(tree, all, objective_and_gap, f64::INFINITY).run(own, assist), iterations)
}

/// An estimate of the LP's value in `child`. No edge is priced, so it guides the search and proves
/// nothing.
fn estimate(
    tree: &Tree,
    relaxation: &mut Relaxation,
    cut_generator: &mut CutGenerator,
    child: &Subproblem,
) -> f64 {
    let (cost, stop) = (tree.open_nodes.upper_bound(), || tree.run.should_stop());
    cut_generator.reset_mean();
    tree.load(relaxation, child);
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
