//! Putting a subproblem back among the open nodes when its bound has passed theirs.
//!
//! Best-first search often finds the optimum last. Until then a poor incumbent prunes nothing, and
//! every leaf would get all its rounds of cuts and its strong branching. Postponed, a leaf waits with
//! a bound above the optimum, and is dropped when that is found.

use super::state::Tree;

/// A subproblem must lead the next one by this share of the bound, to be worth loading again.
const LEAST_LEAD: f64 = 0.005;
/// Within this share of the incumbent, a few more rounds may well close it.
const LEAST_GAP: f64 = 0.003;

/// Whether the cutting should end at an LP with this `objective`, so that its subproblem can wait.
pub fn is_far_ahead(tree: &Tree, objective: f64) -> bool {
    let gap = tree.open_nodes.upper_bound() - objective;
    tree.postpones && gap > LEAST_GAP * objective && leads(tree, objective / (1.0 + LEAST_LEAD))
}

/// Whether another subproblem would be taken before one with this `bound`.
pub fn leads(tree: &Tree, bound: f64) -> bool {
    tree.open_nodes.next_best_bound().is_some_and(|next| next < bound)
}

#[cfg(test)]
mod tests {
    use ftsp_model::Preset;

    use crate::common::open_nodes::NodeEnd;
    use crate::common::run::Run;
    use crate::components::branch_and_cut::tree::{NodeSolver, Tree};
    use crate::testing::{Flavour, exact, one_visit_instance, problem_of, rng, usual_plugins};

    #[test]
    fn a_postponed_subproblem_is_taken_again_and_counted_once() {
        let mut postponements = 0;
        for seed in 0..12 {
            let instance = one_visit_instance(50, Flavour::Whole, false, seed);
            let (problem, settings) = (problem_of(&instance), exact(Preset::Tuned, 1));
            let [(optimum, none), (cost, some)] = [false, true].map(|postpones| {
                let run = Run::start(&instance, &settings, &());
                let mut tree = Tree::new(&run, &problem, 1);
                tree.postpones = postpones;
                let mut node_solver = NodeSolver::new(&tree, 0, rng(1), usual_plugins());
                let steps = (0..).take_while(|_| node_solver.step(&mut ())).count() as u64;
                assert!(tree.open_nodes.is_proved());
                (run.incumbent_cost(), steps - tree.open_nodes.counts().0)
            });
            assert_eq!((cost, none), (optimum, 0));
            postponements += some;
        }
        assert!(postponements > 0);
    }

    #[test]
    fn a_postponed_subproblem_counts_even_if_it_is_never_taken_again() {
        let instance = one_visit_instance(10, Flavour::Whole, false, 1);
        let (problem, settings) = (problem_of(&instance), exact(Preset::Tuned, 1));
        let run = Run::start(&instance, &settings, &());
        let tree = Tree::new(&run, &problem, 1);
        let mut root = tree.open_nodes.take(0).unwrap();
        root.objectives = Some(Vec::new());
        tree.open_nodes.finish(0, root, Err(NodeEnd::Postponed));
        assert_eq!(tree.open_nodes.counts().0, 1);
    }
}
