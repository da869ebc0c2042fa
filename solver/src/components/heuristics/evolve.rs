//! Episodes of evolution.

use super::heuristic::{Effort, Episode, Found, Heuristic, Resources};
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::evolution;

/// Breeds an idle population further, by edge assembly crossover.
#[derive(Clone, Copy)]
pub struct Evolution;

impl Evolution {
    /// `None` if it is switched off, the problem is too large, or its tours are too short.
    pub fn of(run: &Run, problem: &Problem) -> Option<Self> {
        (run.parameters.heuristics_evolution && evolution::is_possible(problem)).then_some(Self)
    }
}

impl Heuristic for Evolution {
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p> {
        let mut population = resources.populations.take();
        Box::new(move |run, _| {
            let before = population.moves;
            population.evolve(effort.moves, &|| run.should_stop());
            let moves = (population.moves - before).min(effort.moves);
            Found { route: population.best().cloned(), population: Some(population), moves }
        })
    }
}
