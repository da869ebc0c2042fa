//! Episodes of recombination.

use super::heuristic::{Effort, Episode, Heuristic, Resources};
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::recombination::{self, Reach, recombine};

/// Merges the pool's tours by branch-and-cut.
#[derive(Clone, Copy)]
pub struct Recombination {
    /// Whether a tree works on the whole problem too. The tree's incumbent then joins the pool's
    /// tours, and the legs that those lack are left to the tree, except in a dive.
    is_beside_tree: bool,
}

impl Recombination {
    /// `None` if it is switched off, the problem is too large, or its tours are too short.
    pub fn of(run: &Run, problem: &Problem, is_beside_tree: bool) -> Option<Self> {
        (run.parameters.heuristics_recombination && recombination::is_possible(problem))
            .then_some(Self { is_beside_tree })
    }

    fn reach(self, problem: &Problem, round: u64) -> Reach {
        match self.is_beside_tree {
            false => Reach::in_turn(problem, round),
            true if !problem.symmetric && round.is_multiple_of(2) => Reach::Diving,
            true => Reach::Pool,
        }
    }
}

impl Heuristic for Recombination {
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p> {
        let (problem, mut pool) = (resources.problem, resources.pool.clone());
        Box::new(move |run, annealer| {
            if self.is_beside_tree {
                pool.admit(run.incumbent_route(problem));
            }
            let reach = self.reach(problem, effort.round);
            recombine(run, problem, annealer, &pool, reach, effort.moves).into()
        })
    }

    fn lag(&self) -> usize {
        recombination::LAG
    }
}
