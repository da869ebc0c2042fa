//! Local search and perturbation in the elite's communities (sections 3.4 and 3.5).

use std::collections::VecDeque;

use ftsp_model::Front;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::communities::communities;
use super::decoder::Workspace;
use super::plan::Plan;
use super::population::{Population, bias};
use super::q_learning::GenerationParameters;
use crate::common::pipeline::Task;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::annealing::{Annealer, Schedule, episode_moves};
use crate::components::local_search::rvnd;
use crate::components::recombination::{self, Pool, Reach, recombine};

/// The lag of a search as a [`Task`]. It spans a generation's searches, so that they need not end
/// before the next generations begin.
const LAG: usize = 3;

/// Work that is waiting for a thread.
enum Waiting {
    /// A local search from a member's keys.
    Search(Vec<f32>),
    Recombination,
}

/// The tour of a search or of a recombination.
pub struct Found {
    route: Route,
    searched: bool,
}

/// The local search component.
pub struct Intensifier<'a> {
    run: &'a Run<'a>,
    problem: &'a Problem<'a>,
    plan: &'a Plan,
    waiting: VecDeque<Waiting>,
    /// The searched tours that the tuned preset recombines.
    pool: Pool,
    recombinations: u64,
    /// How many tours have been searched.
    pub searches: u64,
}

impl<'a> Intensifier<'a> {
    pub fn new(run: &'a Run<'a>, problem: &'a Problem<'a>, plan: &'a Plan) -> Self {
        let pool = Pool::new(run.incumbent_route(problem));
        Self { run, problem, plan, waiting: VecDeque::new(), pool, recombinations: 0, searches: 0 }
    }

    /// Lines up each community's best unsearched member for a search, and perturbs the others,
    /// except the best of the population.
    pub fn intensify(
        &mut self,
        population: &mut Population,
        parameters: GenerationParameters,
        rng: &mut impl Rng,
    ) {
        if self.run.should_stop() {
            return;
        }
        let members = &mut population.members;
        let most = self.plan.most_searches();
        for community in communities(&members[..parameters.elite()], rng) {
            let start = community.iter().copied().find(|&member| !members[member].searched);
            if let Some(start) = start.filter(|_| self.waiting.len() < most) {
                members[start].searched = true;
                self.waiting.push_back(Waiting::Search(members[start].keys.clone()));
            }
            for &member in community.iter().filter(|&&member| member != 0 && Some(member) != start)
            {
                members[member].perturb(bias(parameters), rng);
            }
        }
        let recombines = self.run.parameters.heuristics_recombination
            && recombination::is_possible(self.problem);
        if recombines && self.pool.routes().len() > 1 {
            self.waiting.push_back(Waiting::Recombination);
        }
        population.evaluate();
    }

    /// The work that has waited longest. It finds nothing if the run stops before its turn.
    pub fn begin(&mut self, rng: &mut impl Rng) -> Option<Task<'a, Option<Found>>> {
        let Self { run, problem, plan, .. } = *self;
        let waiting = self.waiting.pop_front().filter(|_| !run.should_stop())?;
        let moves = episode_moves(problem, self.searches);
        let mut rng = SmallRng::from_rng(rng);
        Some(match waiting {
            Waiting::Search(keys) => Task::new(LAG, move || {
                let stop = || run.should_stop();
                if stop() {
                    return None;
                }
                let mut route = Workspace::new(problem, plan.decoders).decode(&keys, &stop).clone();
                rvnd(problem, &mut route, &mut rng, &stop);
                if plan.deep_search {
                    let schedule = Schedule::at_random_temperature(moves, &mut rng);
                    route = Annealer::new(problem, rng).anneal(run, &route, schedule);
                }
                Some(Found::offered(run, route, true))
            }),
            Waiting::Recombination => {
                let (pool, reach) =
                    (self.pool.clone(), Reach::in_turn(problem, self.recombinations));
                self.recombinations += 1;
                Task::new(recombination::LAG, move || {
                    let mut annealer = Annealer::new(problem, rng);
                    let route = recombine(run, problem, &mut annealer, &pool, reach, moves);
                    Some(Found::offered(run, route, false))
                })
            }
        })
    }

    pub fn end(&mut self, found: Found, population: &mut Population, rng: &mut impl Rng) {
        let Found { route, searched } = found;
        self.run.offer(&route, Front::Search);
        self.searches += u64::from(searched);
        if self.plan.deep_search {
            population.adopt(&route.nodes_from_depot(), searched, rng);
            self.pool.admit(route);
        }
    }
}

impl Found {
    /// Offers the route to the run at once, since the population may be busy for a while.
    fn offered(run: &Run, route: Route, searched: bool) -> Self {
        run.offer_early(&route);
        Self { route, searched }
    }
}
