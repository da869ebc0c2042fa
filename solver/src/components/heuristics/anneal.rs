//! Episodes of simulated annealing from the tours of the pool.

use rand::seq::IndexedRandom;

use super::heuristic::{Effort, Episode, Heuristic, Resources};
use crate::components::annealing::Schedule;

/// Improves the pool's best tour, or anneals away from any of its tours.
pub struct Annealing {
    /// Whether it anneals away from a random tour, to give recombination different ones.
    pub diversifies: bool,
}

impl Heuristic for Annealing {
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p> {
        let pool = resources.pool.clone();
        Box::new(move |run, annealer| {
            if pool.routes().len() == 1 || !self.diversifies {
                return annealer.anneal(run, pool.best(), Schedule::reheat(effort.moves)).into();
            }
            let parent = pool.routes().choose(&mut annealer.rng).unwrap_or(pool.best());
            let schedule = Schedule::at_random_temperature(effort.moves, &mut annealer.rng);
            annealer.anneal(run, parent, schedule).into()
        })
    }
}
