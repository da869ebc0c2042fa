//! Decimation: tours for costs with no geometry, built leg by leg as belief propagation advises.
//!
//! Where a node's neighbours are not neighbours of each other, every small change to a good tour
//! adds an expensive leg, and local search ends far from the optimum. That same lack of short
//! cycles makes belief propagation accurate.

mod beliefs;
mod candidates;
mod cardinality;
mod cost_profile;
mod paths;
#[cfg(test)]
mod tests;

pub use cost_profile::CostProfile;
use rand::Rng;

use self::beliefs::Beliefs;
use self::candidates::candidates;
use self::paths::Paths;
use crate::common::problem::Problem;
use crate::common::ranking::keep_least;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::common::stop::Stop;
use crate::components::annealing::{Annealer, Schedule};

/// Building a tour takes about as long as one move of annealing for every this many nodes.
const NODES_PER_MOVE: usize = 4;
/// The range of first temperatures, in units of the costs' spacing. Few large families do best at
/// the cold end, and many small ones at the hot end, so each tour draws its own.
const COLDEST: f64 = 0.25;
const HOTTEST: f64 = 1.0;
/// The legs that are left cost more and more, so the temperature rises by this power of their
/// scarcity.
const WARMING: f64 = 0.6;
/// Each weight is blurred by up to this share, so that no two tours are the same.
const BLUR: f64 = 0.3;
/// The legs are chosen again when the missing ones have fallen to this share.
const STAGE: f64 = 0.7;
/// The number of sweeps over new candidate legs. `SWEEPS` come before each fixing. Many tours from
/// rough beliefs beat a few from good ones.
const FIRST_SWEEPS: usize = 5;
const SWEEPS: usize = 2;
/// One in this many of the missing legs is fixed at a time.
const MISSING_PER_FIXING: usize = 25;

/// The best of some new tours, with work in proportion to an episode's `moves`. `None` if the run
/// stops before the first.
pub fn decimate(
    run: &Run,
    problem: &Problem,
    annealer: &mut Annealer,
    profile: CostProfile,
    moves: u64,
) -> Option<Route> {
    let mut best: Option<Route> = None;
    let mut left = moves;
    while left > 0 {
        let rng = &mut annealer.rng;
        let temperature = profile.spacing * COLDEST * (HOTTEST / COLDEST).powf(rng.random());
        let Some(route) = build(problem, temperature, rng, &|| run.should_stop()) else { break };
        let route = annealer.anneal(run, &route, Schedule::polish(0));
        if best.as_ref().is_none_or(|best| route.beats(best.cost())) {
            run.offer_early(&route);
            best = Some(route);
        }
        let spent = left.min(problem.nodes.div_ceil(NODES_PER_MOVE) as u64);
        (left, annealer.moves) = (left - spent, annealer.moves + spent);
    }
    best
}

/// A tour of at least two nodes, unless `stop` comes first.
fn build(problem: &Problem, temperature: f64, rng: &mut impl Rng, stop: Stop) -> Option<Route> {
    let mut paths = Paths::new(problem);
    while paths.missing > 1 {
        if stop() {
            return None;
        }
        let scarcity = problem.most_stops() as f64 / paths.missing as f64;
        let mut beliefs = weigh(problem, &paths, temperature * scarcity.powf(WARMING), rng);
        (0..FIRST_SWEEPS).for_each(|_| beliefs.sweep(&paths));
        let until = ((STAGE * paths.missing as f64) as usize).max(1);
        while paths.missing > until && !beliefs.legs.is_empty() {
            (0..SWEEPS).for_each(|_| beliefs.sweep(&paths));
            fix_likeliest(&mut paths, &beliefs);
            beliefs.rule_out(&paths);
        }
    }
    Some(Route::new(problem, &paths.nodes()))
}

/// First beliefs, in which a leg weighs e times less for each `temperature` that it costs.
fn weigh<'a>(
    problem: &'a Problem,
    paths: &Paths,
    temperature: f64,
    rng: &mut impl Rng,
) -> Beliefs<'a> {
    let legs = candidates(problem, paths);
    let least = legs.iter().map(|&(from, to)| problem.cost(from, to)).fold(f64::INFINITY, f64::min);
    Beliefs::new(problem, &legs, |from, to| {
        ((least - problem.cost(from, to)) / temperature + BLUR * rng.random::<f64>()).exp()
    })
}

fn fix_likeliest(paths: &mut Paths, beliefs: &Beliefs) {
    let mut legs = Vec::from_iter(beliefs.legs.iter().map(|&leg| (beliefs.odds(leg), leg)));
    keep_least(&mut legs, paths.missing.div_ceil(MISSING_PER_FIXING), |(odds, _)| -odds);
    for (_, leg) in legs {
        if paths.allows(leg.from, leg.to) {
            paths.fix(leg.from, leg.to);
        }
    }
}
