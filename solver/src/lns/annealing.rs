//! Simulated annealing over ruin-and-recreate moves.

use rand::Rng;
use rand::rngs::SmallRng;

use super::draft::Draft;
use super::recreate::recreate;
use super::ruin::ruin;
use crate::graph::Graph;
use crate::route::Route;
use crate::run::Run;

/// Moves between looks at the clock and changes of temperature.
const BATCH: u64 = 32;
/// Temperatures, in mean legs of the best route. `HOT` lets a tour change its overall shape, `WARM`
/// only its parts, and at `COLD` it has settled.
const HOT: f64 = 2.0;
const WARM: f64 = 0.5;
const COLD: f64 = 0.03;

/// How long an annealing lasts and how hot it starts.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub moves: u64,
    start: f64,
}

impl Schedule {
    /// For forgetting the starting tour.
    pub fn melt(moves: u64) -> Self {
        Self { moves, start: HOT }
    }

    /// For improving the starting tour.
    pub fn reheat(moves: u64) -> Self {
        Self { moves, start: WARM }
    }

    /// For tidying the starting tour.
    pub fn polish(moves: u64) -> Self {
        Self { moves, start: COLD }
    }
}

/// One thread's search.
pub struct Annealer<'a> {
    draft: Draft<'a>,
    pub rng: SmallRng,
}

impl<'a> Annealer<'a> {
    pub fn new(graph: &'a Graph<'a>, rng: SmallRng) -> Self {
        Self { draft: Draft::new(graph), rng }
    }

    /// The best route met on the way from `start`.
    pub fn anneal(&mut self, run: &Run, start: &Route, schedule: Schedule) -> Route {
        let Self { draft, rng } = self;
        draft.route.copy_from(start);
        start.nodes().for_each(|node| draft.wake(node));
        draft.descend();
        let (mut current, mut best) = (draft.route.clone(), draft.route.clone());

        for done in (0..schedule.moves).step_by(BATCH as usize) {
            if run.should_stop() {
                break;
            }
            let progress = done as f64 / schedule.moves as f64;
            let leg = best.cost() / best.len() as f64;
            let temperature = leg * schedule.start * (COLD / schedule.start).powf(progress);
            draft.route.refresh_cost(draft.graph);
            for _ in 0..BATCH.min(schedule.moves - done) {
                let allowed = current.cost() - temperature * rng.random::<f64>().ln();
                ruin(draft, rng);
                recreate(draft, rng);
                draft.descend();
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
