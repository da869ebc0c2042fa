//! Simulated annealing over ruin-and-recreate moves.

use rand::Rng;
use rand::rngs::SmallRng;

use super::draft::Draft;
use super::recreate::recreate;
use super::ruin::ruin;
use crate::common::graph::Graph;
use crate::common::route::Route;
use crate::common::run::Run;

/// Moves between looks at the clock and changes of temperature.
const BATCH: u64 = 32;
/// On a larger instance a batch can take seconds, so each move looks at the clock.
const MOST_NODES_FOR_BATCHES: usize = 5_000;
/// Temperatures, in mean legs of the tour. Up to `HOT` it changes its overall shape, at `WARM` only
/// its parts, and at `COLD` it has settled.
const HOT: f64 = 20.0;
const WARM: f64 = 0.3;
const COLD: f64 = 0.03;

/// Moves for each node in the first episode, and in the longest. Many short episodes that are
/// recombined do better than a few long ones.
const FIRST_MOVES_PER_NODE: u64 = 2;
const MOST_MOVES_PER_NODE: u64 = 20;
/// So many episodes come between one more move for each node and the next.
const EPISODES_PER_STEP: u64 = 3;

/// The moves of an annealing that follows `earlier` others. The first are short, to give a good
/// tour soon.
pub fn episode_moves(graph: &Graph, earlier: u64) -> u64 {
    graph.nodes as u64
        * (FIRST_MOVES_PER_NODE + earlier / EPISODES_PER_STEP).min(MOST_MOVES_PER_NODE)
}

/// How long an annealing lasts and how hot it starts.
#[derive(Clone, Copy)]
pub struct Schedule {
    moves: u64,
    start: f64,
    seconds: f64,
}

impl Schedule {
    /// For leaving the starting tour behind. The heat that this takes varies between instances by
    /// orders of magnitude, so it is drawn at random.
    pub fn at_any_heat(moves: u64, rng: &mut impl Rng) -> Self {
        Self::new(moves, WARM * (HOT / WARM).powf(rng.random()))
    }

    /// For improving the starting tour.
    pub fn reheat(moves: u64) -> Self {
        Self::new(moves, WARM)
    }

    /// For tidying the starting tour.
    pub fn polish(moves: u64) -> Self {
        Self::new(moves, COLD)
    }

    /// The same, but hurried if it would take more than `seconds`.
    pub fn within(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    fn new(moves: u64, start: f64) -> Self {
        Self { moves, start, seconds: f64::INFINITY }
    }
}

/// One thread's search.
pub struct Annealer<'a> {
    draft: Draft<'a>,
    pub rng: SmallRng,
    /// The moves made so far.
    pub moves: u64,
}

impl<'a> Annealer<'a> {
    pub fn new(graph: &'a Graph<'a>, rng: SmallRng) -> Self {
        Self { draft: Draft::new(graph), rng, moves: 0 }
    }

    /// The best route met on the way from `start`. If that is no better than `start`, it is the best
    /// of the second half, which at least is different.
    ///
    /// Unless the run must be repeatable, it cools faster when the time limit is near.
    pub fn anneal(&mut self, run: &Run, start: &Route, schedule: Schedule) -> Route {
        let Self { draft, rng, moves } = self;
        draft.route.copy_from(start);
        start.nodes().for_each(|node| draft.wake(node));
        let stop = || run.should_stop();
        draft.descend(&stop);
        let (mut current, mut best) = (draft.route.clone(), draft.route.clone());
        let leg = current.cost() / current.len() as f64;
        let seconds = if run.is_repeatable() { f64::INFINITY } else { run.seconds_left() };
        let (started, seconds) = (run.seconds(), seconds.min(schedule.seconds));

        for done in (0..schedule.moves).step_by(BATCH as usize) {
            let progress =
                (done as f64 / schedule.moves as f64).max((run.seconds() - started) / seconds);
            if progress >= 1.0 || stop() {
                break;
            }
            let temperature = leg * schedule.start * (COLD / schedule.start).powf(progress);
            draft.route.refresh_cost(draft.graph);
            if progress < 0.5 && !best.beats(start.cost()) {
                best.copy_from(&current);
            }
            for _ in 0..BATCH.min(schedule.moves - done) {
                if draft.graph.nodes > MOST_NODES_FOR_BATCHES && stop() {
                    break;
                }
                *moves += 1;
                let allowed = current.cost() - temperature * rng.random::<f64>().ln();
                ruin(draft, rng);
                recreate(draft, rng);
                draft.descend(&stop);
                if draft.route.cost() > allowed {
                    draft.route.copy_from(&current);
                    continue;
                }
                current.copy_from(&draft.route);
                if current.beats(best.cost()) {
                    best.copy_from(&current);
                }
            }
        }
        best.refresh_cost(draft.graph);
        best
    }
}
