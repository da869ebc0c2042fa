//! Large neighbourhood search: episodes of annealing, evolution, recombination and decimation,
//! around a shared pool.

use ftsp_model::{Front, HeuristicStatistics};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::common::pipeline::{Driver, Next, Pace, Task, drive};
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::common::stopping::Stopping;
use crate::components::annealing::{self, Annealer, Schedule, episode_moves};
use crate::components::decimation::{CostProfile, decimate};
use crate::components::evolution::{self, Population, Populations};
use crate::components::recombination::{self, Pool, Reach, recombine};

#[derive(Clone, Copy)]
enum Episode {
    Annealing,
    Evolution,
    Recombination,
    Decimation(CostProfile),
}

/// The order of the episodes. Annealing comes first, for a good tour soon, and replaces any kind
/// that is not possible.
const ROTA: [Episode; 6] = {
    use Episode::*;
    [Annealing, Evolution, Evolution, Annealing, Evolution, Recombination]
};

/// An episode of evolution has this many children for each move of an annealing. They take a
/// quarter of the time each, and find most of the best tours of large instances.
const CHILDREN_PER_MOVE: u64 = 8;

/// Where decimation suits, it takes the first turn of each round. While its tour is the best, the
/// others run in only one of this many rounds, since they seldom come near it, and a recombination
/// is slow.
const ROUNDS_PER_CHANCE: u64 = 25;
/// The first such round comes early, for the instances whose LP is nearly a tour.
const FIRST_CHANCE: u64 = 3;

/// Runs episodes on every thread of the current rayon pool. An iteration is one move of annealing
/// or one child. A decimated tour counts as the moves that would take as long.
pub fn solve(run: &Run, problem: &Problem) -> HeuristicStatistics {
    let pool = Pool::new(run.incumbent_route(problem));
    let populations = Populations::new(problem, run.settings.seed);
    let mut search = Search {
        run,
        problem,
        pool,
        populations,
        stopping: Stopping::new(run),
        profile: CostProfile::of(problem),
        decimation_leads: false,
        episodes: 0,
        repeat: None,
        promised: 0,
    };
    drive(&mut search, Pace { reserve: 0, width: usize::MAX, repeatable: run.is_repeatable() });
    let mut statistics = HeuristicStatistics::default();
    statistics.iterations = search.stopping.iterations();
    statistics.local_searches = search.episodes;
    statistics
}

struct Search<'a> {
    run: &'a Run<'a>,
    problem: &'a Problem<'a>,
    pool: Pool,
    populations: Populations<'a>,
    stopping: Stopping<'a>,
    profile: Option<CostProfile>,
    /// Whether the best tour of the episodes that have ended is a decimated one.
    decimation_leads: bool,
    episodes: u64,
    /// A recombination that has found the best tour is repeated.
    repeat: Option<Reach>,
    /// The moves allotted to episodes that have not ended.
    promised: u64,
}

struct Played<'a> {
    kind: Episode,
    route: Option<Route>,
    population: Option<Population<'a>>,
    reach: Option<Reach>,
    allotted: u64,
    /// This is fewer than were allotted in a recombination, or at the end of the run.
    moves: u64,
}

impl Search<'_> {
    /// The kind of the episode that follows `earlier` others.
    fn kind(&self, earlier: u64) -> Episode {
        let (round, turn) = (earlier / ROTA.len() as u64, earlier as usize % ROTA.len());
        let decimates =
            turn == 0 || (self.decimation_leads && round % ROUNDS_PER_CHANCE != FIRST_CHANCE);
        match ROTA[turn] {
            _ if decimates && let Some(profile) = self.profile => Episode::Decimation(profile),
            Episode::Evolution if evolution::is_possible(self.problem) => Episode::Evolution,
            Episode::Recombination if recombination::is_possible(self.problem) => {
                Episode::Recombination
            }
            _ => Episode::Annealing,
        }
    }
}

impl<'a> Driver<'a> for Search<'a> {
    type Outcome = Played<'a>;

    fn begin(&mut self) -> Next<'a, Played<'a>> {
        let Self { run, problem, episodes: number, .. } = *self;
        if run.take_outside_tour() {
            self.pool.admit(run.incumbent_route(problem));
        }
        let left = self.stopping.iterations_left().saturating_sub(self.promised);
        if left == 0 || run.should_stop() {
            return Next::Nothing;
        }
        self.episodes += 1;
        let repeat = self.repeat.take();
        let kind = if repeat.is_some() { Episode::Recombination } else { self.kind(number) };
        let factor = if matches!(kind, Episode::Evolution) { CHILDREN_PER_MOVE } else { 1 };
        let moves = left.min(factor * episode_moves(problem, number));
        self.promised += moves;
        if matches!(kind, Episode::Evolution) {
            let mut population = self.populations.take();
            return Next::Task(Task::new(annealing::LAG, move || {
                let before = population.moves;
                population.evolve(moves, &|| run.should_stop());
                let (route, made) =
                    (population.best().cloned(), (population.moves - before).min(moves));
                Played {
                    kind,
                    route,
                    population: Some(population),
                    reach: None,
                    allotted: moves,
                    moves: made,
                }
            }));
        }

        let recombines = matches!(kind, Episode::Recombination);
        let lag = if recombines { recombination::LAG } else { annealing::LAG };
        let reach = recombines
            .then(|| repeat.unwrap_or(Reach::in_turn(problem, number / ROTA.len() as u64)));
        let pool = self.pool.clone();
        Next::Task(Task::new(lag, move || {
            let rng = SmallRng::seed_from_u64(run.settings.seed.rotate_left(32) ^ number);
            let mut annealer = Annealer::new(problem, rng);
            let route = if let Some(reach) = reach {
                Some(recombine(run, problem, &mut annealer, &pool, reach, moves))
            } else if let Episode::Decimation(profile) = kind {
                decimate(run, problem, &mut annealer, profile, moves)
            } else {
                Some(anneal(run, problem, &mut annealer, &pool, moves))
            };
            Played { kind, route, population: None, reach, allotted: moves, moves: annealer.moves }
        }))
    }

    fn end(&mut self, Played { kind, route, population, reach, allotted, moves }: Played<'a>) {
        if let Some(route) = route {
            let is_best = self.run.offer(&route, Front::Search);
            self.repeat = self.repeat.or(reach.filter(|_| is_best));
            if route.beats(self.pool.best().cost()) {
                self.decimation_leads = matches!(kind, Episode::Decimation(_));
            }
            if is_best || population.as_ref().is_none_or(Population::has_converged) {
                self.pool.admit(route);
            }
        }
        population.into_iter().for_each(|population| self.populations.put_back(population));
        self.promised -= allotted;
        self.stopping.count(moves);
    }
}

/// Anneals away from a tour of the pool, to give recombination different tours. Without
/// recombination it improves the best tour.
fn anneal(run: &Run, problem: &Problem, annealer: &mut Annealer, pool: &Pool, moves: u64) -> Route {
    if pool.routes().len() == 1 || !recombination::is_possible(problem) {
        return annealer.anneal(run, pool.best(), Schedule::reheat(moves));
    }
    let parent = pool.routes().choose(&mut annealer.rng).unwrap_or(pool.best());
    let schedule = Schedule::at_random_temperature(moves, &mut annealer.rng);
    annealer.anneal(run, parent, schedule)
}
