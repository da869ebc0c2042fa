//! The tuned search front's annealing, from the incumbent, from listed sets and from rounded
//! points.

use ftsp_model::Front;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::set_source::SetSource;
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::annealing::{Annealer, Schedule};
use crate::components::branch_and_cut::rounding;
use crate::components::heuristics::{Effort, Episode, Heuristic, Resources};

/// The moves for each node before the tree starts.
const OPENING_MOVES_PER_NODE: u64 = 1;
/// One annealing takes at most this share of the time limit. On an instance too large to recombine
/// it could otherwise leave the tree no time for a bound.
const LONGEST_ANNEALING: f64 = 0.05;

/// Improves the first tour a little before the tree starts.
pub fn open(run: &Run, problem: &Problem) {
    let mut annealer = Annealer::new(problem, SmallRng::seed_from_u64(run.settings.seed));
    let schedule = Schedule::reheat(OPENING_MOVES_PER_NODE * problem.nodes as u64);
    let route = annealer.anneal(run, &run.incumbent_route(problem), brief(run, schedule));
    run.offer(&route, Front::Search);
}

fn brief(run: &Run, schedule: Schedule) -> Schedule {
    schedule.within(LONGEST_ANNEALING * run.settings.time_limit)
}

/// Draws each episode's starting tour at random.
pub struct GuidedAnnealing<'a, 'p>(pub SetSource<'a, 'p>);

impl Heuristic for GuidedAnnealing<'_, '_> {
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p> {
        let (problem, moves) = (resources.problem, effort.moves);
        Box::new(move |run, annealer| {
            let (point, rng) = (self.0.shared.latest_point(), &mut annealer.rng);
            let polish = Schedule::polish(moves / 4);
            let (start, schedule) = match rng.random_range(0..8) {
                0..3 => (run.incumbent_route(problem), Schedule::at_random_temperature(moves, rng)),
                3 if let Some(set) = self.0.next(run, rng) => {
                    (rounding::route(problem, &set, &point), polish)
                }
                _ if point.visits.is_empty() => {
                    (run.incumbent_route(problem), Schedule::reheat(moves))
                }
                _ => (rounding::round(problem, &point), polish),
            };
            annealer.anneal(run, &start, brief(run, schedule)).into()
        })
    }
}
