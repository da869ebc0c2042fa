//! Starting episodes and taking in their results.

use ftsp_model::Front;
use parking_lot::Mutex;

use super::heuristic::{Effort, Episode, Found, Heuristic, Resources};
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::evolution::{Population, Populations};
use crate::components::recombination::Pool;

/// Runs the heuristics of all threads around one pool of tours.
pub struct Scheduler<'p> {
    resources: Mutex<Resources<'p>>,
}

/// What an episode has achieved.
#[derive(Clone, Copy, Default)]
pub struct Success {
    /// Its tour has become the incumbent.
    pub is_incumbent: bool,
    /// Its tour beats all those of the pool.
    pub beats_pool: bool,
}

impl<'p> Scheduler<'p> {
    /// Starts with the incumbent as the pool's only tour.
    pub fn new(run: &Run, problem: &'p Problem<'p>) -> Self {
        let pool = Pool::new(run.incumbent_route(problem));
        let populations = Populations::new(problem, run.settings.seed);
        Self { resources: Mutex::new(Resources { problem, pool, populations }) }
    }

    /// Offers the pool a tour that no episode has found.
    pub fn admit(&self, route: Route) {
        self.resources.lock().pool.admit(route);
    }

    /// Prepares an episode, which the caller runs and then [ends](Self::end).
    pub fn begin<'h>(&self, heuristic: &'h dyn Heuristic, effort: Effort) -> Episode<'h, 'p>
    where
        'p: 'h,
    {
        heuristic.prepare(effort, &mut self.resources.lock())
    }

    /// Offers an episode's tour to the run and to the pool.
    pub fn end(&self, run: &Run, Found { route, population, .. }: Found<'p>) -> Success {
        let is_incumbent = route.as_ref().is_some_and(|route| run.offer(route, Front::Search));
        let Resources { pool, populations, .. } = &mut *self.resources.lock();
        let beats_pool = route.as_ref().is_some_and(|route| route.beats(pool.best().cost()));
        // A population's best tour changes little between episodes, and would crowd the pool.
        if is_incumbent || population.as_ref().is_none_or(Population::has_converged) {
            route.into_iter().for_each(|route| pool.admit(route));
        }
        population.into_iter().for_each(|population| populations.put_back(population));
        Success { is_incumbent, beats_pool }
    }
}
