//! Large neighbourhood search: episodes of annealing and of recombination, around a shared pool.

use ftsp_model::{Front, HeuristicStatistics};
use parking_lot::Mutex;
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::annealing::{Annealer, Schedule, episode_moves};
use crate::graph::Graph;
use crate::recombination::{self, Pool, recombine};
use crate::route::Route;
use crate::run::Run;
use crate::stopping::Stopping;

/// One episode in this many recombines the pool, which has changed enough by then.
const EPISODES_PER_RECOMBINATION: u64 = 6;

/// Runs episodes on every thread of the current rayon pool. An iteration is one annealing move.
pub fn solve(run: &Run, graph: &Graph) -> HeuristicStatistics {
    let pool = Pool::new(Route::new(graph, run.tour().nodes()));
    let mut search =
        Search { run, graph, pool, stopping: Stopping::new(run), episodes: 0, promised: 0 };
    if run.is_repeatable() {
        // In rounds, so that what each episode sees does not depend on which thread is faster.
        while !search.stopping.is_done() {
            let round: Vec<_> =
                (0..rayon::current_num_threads()).filter_map(|_| search.begin()).collect();
            let results: Vec<_> =
                round.into_par_iter().map(|episode| episode.play(run, graph)).collect();
            results.into_iter().for_each(|result| search.end(result));
        }
    } else {
        let search = Mutex::new(&mut search);
        rayon::broadcast(|_| {
            for episode in std::iter::from_fn(|| search.lock().begin()) {
                let result = episode.play(run, graph);
                search.lock().end(result);
            }
        });
    }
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

impl Search<'_> {
    fn begin(&mut self) -> Option<Episode> {
        if self.run.take_outside_tour() {
            self.pool.admit(Route::new(self.graph, self.run.tour().nodes()));
        }
        let number = self.episodes;
        let left = self.stopping.iterations_left().saturating_sub(self.promised);
        let moves = left.min(episode_moves(self.graph, number));
        if moves == 0 || self.run.should_stop() {
            return None;
        }
        self.episodes += 1;
        self.promised += moves;
        Some(Episode { number, moves, pool: self.pool.clone() })
    }

    fn end(&mut self, Played { route, allotted, moves }: Played) {
        self.run.offer(&route, Front::Search);
        self.pool.admit(route);
        self.promised -= allotted;
        self.stopping.count(moves);
    }
}

struct Episode {
    number: u64,
    moves: u64,
    pool: Pool,
}

struct Played {
    route: Route,
    allotted: u64,
    /// Fewer than allotted in a recombination, or at the end of the run.
    moves: u64,
}

impl Episode {
    fn play(self, run: &Run, graph: &Graph) -> Played {
        let Self { number, moves, pool } = self;
        let rng = SmallRng::seed_from_u64(run.settings.seed.rotate_left(32) ^ number);
        let mut annealer = Annealer::new(graph, rng);
        let route = if (number + 1).is_multiple_of(EPISODES_PER_RECOMBINATION)
            && recombination::is_possible(graph)
        {
            recombine(run, graph, &mut annealer, &pool, number / EPISODES_PER_RECOMBINATION, moves)
        } else if pool.routes().len() == 1 || !recombination::is_possible(graph) {
            annealer.anneal(run, pool.best(), Schedule::reheat(moves))
        } else {
            let parent = pool.routes().choose(&mut annealer.rng).unwrap_or(pool.best());
            let schedule = Schedule::at_any_heat(moves, &mut annealer.rng);
            annealer.anneal(run, parent, schedule)
        };
        Played { route, allotted: moves, moves: annealer.moves }
    }
}
