//! Simulated annealing over ruin-and-recreate moves.

use rand::Rng;
use rand::rngs::SmallRng;

use super::recreate::recreate;
use super::ruin::ruin;
use super::working_route::WorkingRoute;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;

/// The clock is read and the temperature changed once in this many moves.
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
/// An episode gains one more move for each node after every this many episodes.
const EPISODES_PER_STEP: u64 = 3;

/// The moves of an annealing that follows `earlier` others. The first are short, to give a good
/// tour soon.
pub fn episode_moves(problem: &Problem, earlier: u64) -> u64 {
    problem.nodes as u64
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
    /// A schedule that leaves the starting tour behind. The temperature that this takes varies
    /// between instances by orders of magnitude, so it is drawn at random.
    pub fn at_random_temperature(moves: u64, rng: &mut impl Rng) -> Self {
        Self::new(moves, WARM * (HOT / WARM).powf(rng.random()))
    }

    /// A schedule that keeps the shape of the starting tour and improves its parts.
    pub fn reheat(moves: u64) -> Self {
        Self::new(moves, WARM)
    }

    /// A cold schedule, which only tidies the starting tour.
    pub fn polish(moves: u64) -> Self {
        Self::new(moves, COLD)
    }

    /// The same schedule, cooled faster if it would take more than `seconds`.
    pub fn within(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    fn new(moves: u64, start: f64) -> Self {
        Self { moves, start, seconds: f64::INFINITY }
    }
}

/// One thread's search.
pub struct Annealer<'a> {
    working: WorkingRoute<'a>,
    pub rng: SmallRng,
    /// The moves made so far.
    pub moves: u64,
}

impl<'a> Annealer<'a> {
    pub fn new(problem: &'a Problem<'a>, rng: SmallRng) -> Self {
        Self { working: WorkingRoute::new(problem), rng, moves: 0 }
    }

    /// The best route met on the way from `start`. If that is no better than `start`, it is the
    /// best of the second half, which at least is different.
    ///
    /// Unless the run must be repeatable, it cools faster when the time limit is near.
    pub fn anneal(&mut self, run: &Run, start: &Route, schedule: Schedule) -> Route {
        let Self { working, rng, moves } = self;
        working.route.copy_from(start);
        start.nodes().for_each(|node| working.activate(node));
        let stop = || run.should_stop();
        working.descend(&stop);
        let (mut current, mut best) = (working.route.clone(), working.route.clone());
        let leg = current.mean_leg();
        let seconds = if run.is_repeatable() { f64::INFINITY } else { run.seconds_left() };
        let (started, seconds) = (run.seconds(), seconds.min(schedule.seconds));

        for done in (0..schedule.moves).step_by(BATCH as usize) {
            let progress =
                (done as f64 / schedule.moves as f64).max((run.seconds() - started) / seconds);
            if progress >= 1.0 || stop() {
                break;
            }
            let temperature = leg * schedule.start * (COLD / schedule.start).powf(progress);
            working.route.refresh_cost(working.problem);
            if progress < 0.5 && !best.beats(start.cost()) {
                best.copy_from(&current);
            }
            for _ in 0..BATCH.min(schedule.moves - done) {
                if working.problem.nodes > MOST_NODES_FOR_BATCHES && stop() {
                    break;
                }
                *moves += 1;
                let allowed = current.cost() - temperature * rng.random::<f64>().ln();
                ruin(working, rng);
                recreate(working, rng);
                working.descend(&stop);
                if working.route.cost() > allowed {
                    working.route.copy_from(&current);
                    continue;
                }
                current.copy_from(&working.route);
                if current.beats(best.cost()) {
                    best.copy_from(&current);
                }
            }
        }
        best.refresh_cost(working.problem);
        best
    }
}
