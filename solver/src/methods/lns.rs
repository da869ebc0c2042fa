//! Large neighbourhood search: episodes of annealing, evolution, recombination and decimation,
//! around a shared pool.

use ftsp_model::HeuristicStatistics;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::common::pipeline::{Driver, Next, Pace, Task, drive};
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::common::stopping::Stopping;
use crate::components::annealing::{Annealer, episode_moves};
use crate::components::heuristics::{
    Annealing, Decimation, Effort, Evolution, Found, Recombination, Rota, Scheduler, Shortcuts,
    Slot, Turn, closure,
};

/// An episode of evolution has this many children for each move of an annealing. They take a
/// quarter of the time each, and find most of the best tours of large instances.
const CHILDREN_PER_MOVE: u64 = 8;

/// Runs episodes on every thread of the current rayon pool. An iteration is one move of annealing
/// or one child. A decimated tour counts as the moves that would take as long.
pub fn solve(run: &Run, problem: &Problem) -> HeuristicStatistics {
    let evolution = Evolution::of(run, problem);
    let recombination = Recombination::of(run, problem, false);
    let decimation = Decimation::of(run, problem);
    let closure = closure(run, problem);
    let on_paths = closure.as_ref().map(|it| Problem::new(it, &|| run.should_stop()));
    let shortcuts = on_paths.as_ref().map(Shortcuts);
    let annealing = Annealing { diversifies: recombination.is_some() };

    // Annealing comes first, for a good tour soon, and replaces any heuristic that cannot run.
    // Where shortest paths matter, they find far better tours than evolution does.
    let anneal = Slot::of(&annealing);
    let evolve = evolution
        .as_ref()
        .map_or(anneal, |each| Slot { length: CHILDREN_PER_MOVE, ..Slot::of(each) });
    let recombine =
        recombination.as_ref().map_or(anneal, |each| Slot { repeats: true, ..Slot::of(each) });
    let slots = match shortcuts.as_ref().map(|each| Slot::of(each)) {
        Some(shorten) => vec![shorten, anneal, shorten, shorten, recombine],
        None => vec![anneal, evolve, evolve, anneal, evolve, recombine],
    };
    let mut search = Search {
        run,
        problem,
        scheduler: Scheduler::new(run, problem),
        rota: Rota::new(slots, decimation.as_ref().map(|each| Slot::of(each))),
        stopping: Stopping::new(run),
        episodes: 0,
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
    scheduler: Scheduler<'a>,
    rota: Rota<'a>,
    stopping: Stopping<'a>,
    episodes: u64,
    /// The moves allotted to episodes that have not ended.
    promised: u64,
}

/// An episode that has ended.
struct Ended<'a> {
    turn: Turn<'a>,
    found: Found<'a>,
    allotted: u64,
    /// This is fewer than were allotted in a recombination, or at the end of the run.
    moves: u64,
}

impl<'a> Driver<'a> for Search<'a> {
    type Outcome = Ended<'a>;

    fn begin(&mut self) -> Next<'a, Ended<'a>> {
        let Self { run, problem, episodes: number, .. } = *self;
        if run.take_outside_tour() {
            self.scheduler.admit(run.incumbent_route(problem));
        }
        let left = self.stopping.iterations_left().saturating_sub(self.promised);
        if left == 0 || run.should_stop() {
            return Next::Nothing;
        }
        let turn = self.rota.next(number);
        let Slot { heuristic, length, .. } = turn.slot;
        let allotted = left.min(length * episode_moves(problem, number));
        self.episodes += 1;
        self.promised += allotted;
        let episode =
            self.scheduler.begin(heuristic, Effort { moves: allotted, round: turn.round });
        Next::Task(Task::new(heuristic.lag(), move || {
            let rng = SmallRng::seed_from_u64(run.settings.seed.rotate_left(32) ^ number);
            let mut annealer = Annealer::new(problem, rng);
            let found = episode(run, &mut annealer);
            Ended { turn, allotted, moves: annealer.moves + found.moves, found }
        }))
    }

    fn end(&mut self, Ended { turn, found, allotted, moves }: Ended<'a>) {
        self.rota.record(turn, self.scheduler.end(self.run, found));
        self.promised -= allotted;
        self.stopping.count(moves);
    }
}
