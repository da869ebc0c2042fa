//! Large neighbourhood search: episodes of annealing and of recombination, around a shared pool.

use ftsp_model::{Front, HeuristicStatistics};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::annealing::{self, Annealer, Schedule, episode_moves};
use crate::graph::Graph;
use crate::pipeline::{Driver, Next, Pace, Task, drive};
use crate::recombination::{self, Pool, Reach, recombine};
use crate::route::Route;
use crate::run::Run;
use crate::stopping::Stopping;

/// One episode in this many recombines the pool, which has changed enough by then.
const EPISODES_PER_RECOMBINATION: u64 = 6;

/// Runs episodes on every thread of the current rayon pool. An iteration is one annealing move.
pub fn solve(run: &Run, graph: &Graph) -> HeuristicStatistics {
    let pool = Pool::new(run.best_route(graph));
    let mut search =
        Search { run, graph, pool, stopping: Stopping::new(run), episodes: 0, promised: 0 };
    drive(&mut search, Pace { reserve: 0, width: usize::MAX, repeatable: run.is_repeatable() });
    let mut statistics = HeuristicStatistics::default();
    statistics.iterations = search.stopping.iterations();
    statistics.local_searches = search.episodes;
    statistics
}

struct Search<'a> {
    run: &'a Run<'a>,
    graph: &'a Graph<'a>,
    pool: Pool,
    stopping: Stopping<'a>,
    episodes: u64,
    /// The moves allotted to episodes that have not ended.
    promised: u64,
}

struct Played {
    route: Route,
    allotted: u64,
    /// Fewer than allotted in a recombination, or at the end of the run.
    moves: u64,
}

impl<'a> Driver<'a> for Search<'a> {
    type Outcome = Played;

    fn begin(&mut self) -> Next<'a, Played> {
        let Self { run, graph, episodes: number, .. } = *self;
        if run.take_outside_tour() {
            self.pool.admit(run.best_route(graph));
        }
        let left = self.stopping.iterations_left().saturating_sub(self.promised);
        let moves = left.min(episode_moves(graph, number));
        if moves == 0 || run.should_stop() {
            return Next::Nothing;
        }
        self.episodes += 1;
        self.promised += moves;

        let recombines = self.episodes.is_multiple_of(EPISODES_PER_RECOMBINATION)
            && recombination::is_possible(graph);
        let lag = if recombines { recombination::LAG } else { annealing::LAG };
        let pool = self.pool.clone();
        Next::Task(Task::new(lag, move || {
            let rng = SmallRng::seed_from_u64(run.settings.seed.rotate_left(32) ^ number);
            let mut annealer = Annealer::new(graph, rng);
            let route = if recombines {
                let reach = Reach::in_turn(graph, number / EPISODES_PER_RECOMBINATION);
                recombine(run, graph, &mut annealer, &pool, reach, moves)
            } else {
                anneal(run, graph, &mut annealer, &pool, moves)
            };
            Played { route, allotted: moves, moves: annealer.moves }
        }))
    }

    fn end(&mut self, Played { route, allotted, moves }: Played) {
        self.run.offer(&route, Front::Search);
        self.pool.admit(route);
        self.promised -= allotted;
        self.stopping.count(moves);
    }
}

/// Leaves a tour of the pool behind, for recombination to profit from; or else improves the best.
fn anneal(run: &Run, graph: &Graph, annealer: &mut Annealer, pool: &Pool, moves: u64) -> Route {
    if pool.routes().len() == 1 || !recombination::is_possible(graph) {
        return annealer.anneal(run, pool.best(), Schedule::reheat(moves));
    }
    let parent = pool.routes().choose(&mut annealer.rng).unwrap_or(pool.best());
    let schedule = Schedule::at_any_heat(moves, &mut annealer.rng);
    annealer.anneal(run, parent, schedule)
}
