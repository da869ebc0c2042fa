//! Local search and perturbation in the elite's communities (sections 3.4 and 3.5).

use ftsp_model::Front;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::communities::communities;
use super::plan::Plan;
use super::population::{Population, bias};
use super::q_learning::Parameters;
use crate::annealing::{Annealer, Schedule, episode_moves};
use crate::graph::Graph;
use crate::local_search::rvnd;
use crate::recombination::{self, Pool, recombine};
use crate::route::Route;

/// The most communities searched deeply in one generation, the best first, unless there are the
/// threads for more.
const DEEP_SEARCHES: usize = 6;

/// The local search component.
pub struct Intensifier<'a> {
    plan: &'a Plan,
    /// The searched tours that the tuned preset recombines.
    pool: Pool,
    rounds: u64,
    /// How many tours have been searched.
    pub searches: u64,
}

impl<'a> Intensifier<'a> {
    pub fn new(plan: &'a Plan, first: Route) -> Self {
        Self { plan, pool: Pool::new(first), rounds: 0, searches: 0 }
    }

    /// Searches from each community's best unsearched member and perturbs the others, except the
    /// best of the population.
    pub fn intensify(
        &mut self,
        population: &mut Population,
        parameters: Parameters,
        rng: &mut impl Rng,
    ) {
        let run = population.run;
        if run.should_stop() {
            return;
        }
        let mut starts = Vec::new();
        for community in communities(&population.members[..parameters.elite()], rng) {
            let start =
                community.iter().copied().find(|&member| !population.members[member].searched);
            starts.extend(start.map(|member| (member, rng.random::<u64>())));
            for &member in community.iter().filter(|&&member| member != 0 && Some(member) != start)
            {
                population.members[member].perturb(bias(parameters), rng);
            }
        }
        if self.plan.deep_search {
            starts.truncate(DEEP_SEARCHES.max(2 * rayon::current_num_threads()));
        }

        let (seed, seen) = (rng.random(), &*population);
        let (child, routes): (_, Vec<_>) = rayon::join(
            || self.recombine(seen, seed),
            || {
                starts
                    .par_iter()
                    .with_max_len(1)
                    .map(|&(member, seed)| self.search(seen, member, seed))
                    .collect()
            },
        );
        for (&(member, _), route) in starts.iter().zip(routes) {
            let Some(route) = route else { continue };
            run.offer(&route, Front::Search);
            if self.plan.deep_search {
                population.members[member].encode(&route.nodes_from_depot(), rng);
                self.pool.admit(route);
            }
            population.members[member].searched = true;
            self.searches += 1;
        }
        if let Some(child) = child {
            run.offer(&child, Front::Search);
            population.adopt(&child.nodes_from_depot(), rng);
            self.pool.admit(child);
        }
        self.rounds += 1;
        population.evaluate();
    }

    /// The annealing moves of one deep search.
    fn moves(&self, graph: &Graph) -> u64 {
        episode_moves(graph, self.searches)
    }

    fn search(&self, population: &Population, member: usize, seed: u64) -> Option<Route> {
        let (run, graph) = (population.run, population.graph);
        if run.should_stop() {
            return None;
        }
        let mut rng = SmallRng::seed_from_u64(seed);
        let mut route = population.workspace().decode(&population.members[member].keys).clone();
        rvnd(graph, &mut route, &mut rng, || run.should_stop());
        if self.plan.deep_search {
            let schedule = Schedule::at_any_heat(self.moves(graph), &mut rng);
            route = Annealer::new(graph, rng).anneal(run, &route, schedule);
        }
        run.offer_early(&route);
        Some(route)
    }

    fn recombine(&self, population: &Population, seed: u64) -> Option<Route> {
        let (run, graph) = (population.run, population.graph);
        (self.plan.deep_search && self.rounds > 0 && recombination::is_possible(graph)).then(|| {
            let mut annealer = Annealer::new(graph, SmallRng::seed_from_u64(seed));
            recombine(run, graph, &mut annealer, &self.pool, self.rounds - 1, self.moves(graph))
        })
    }
}
