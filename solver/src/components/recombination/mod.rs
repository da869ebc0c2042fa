//! New tours from old ones, by branch-and-cut on the legs that they use (tour merging).

mod pool;

use fixedbitset::FixedBitSet;
pub use pool::Pool;
use rand::Rng;

use crate::common::problem::{LEAST_CYCLE, Problem};
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::annealing::{Annealer, Schedule};
use crate::components::branch_and_cut::SubMip;

/// Larger instances are not recombined: one LP would take as long as many annealing runs.
const MOST_NODES: usize = 2_000;

/// The lag of a recombination as a [`Task`](crate::common::pipeline::Task). It can outlast many
/// annealings.
pub const LAG: usize = 8;

/// The neighbours of each node that a wider search may use.
const NEARBY: usize = 4;
/// A search of all legs starts from nothing each time, so it needs a budget that gets it somewhere.
const UNRESTRICTED_ITERATIONS_PER_MOVE: u64 = 25;

/// Which legs a recombined tour may use.
#[derive(Clone, Copy)]
pub enum Reach {
    /// The legs of the pool's tours.
    Pool,
    /// The pool's legs, and those from each node to its nearest few.
    Nearby,
    /// All legs. Asymmetric costs are often nearly an assignment problem, with vast plateaus on
    /// which local search is lost. The LP crosses them, and its cycles are then patched into a
    /// tour.
    Everywhere,
    /// All legs, in a dive. That does better where the LP's points are far from any tour.
    Diving,
}

impl Reach {
    /// The reach of a heuristic's `round`-th recombination. Most look beyond the pool.
    pub fn in_turn(problem: &Problem, round: u64) -> Self {
        let turns = match problem.symmetric {
            true => &[Self::Pool, Self::Nearby][..],
            false => &[Self::Everywhere, Self::Diving, Self::Pool],
        };
        turns[round as usize % turns.len()]
    }
}

pub fn is_possible(problem: &Problem) -> bool {
    problem.nodes <= MOST_NODES && problem.most_stops() >= LEAST_CYCLE
}

/// A recombination of `pool`, with work in proportion to an episode's `moves`.
pub fn recombine(
    run: &Run,
    problem: &Problem,
    annealer: &mut Annealer,
    pool: &Pool,
    reach: Reach,
    moves: u64,
) -> Route {
    let iterations = match reach {
        Reach::Pool => moves / 2,
        Reach::Nearby => moves,
        Reach::Everywhere | Reach::Diving => moves * UNRESTRICTED_ITERATIONS_PER_MOVE,
    };
    let legs = legs(problem, pool, reach);
    let allows = |from: usize, to: usize| {
        legs[from * problem.nodes + to] || (problem.symmetric && legs[to * problem.nodes + from])
    };
    let nodes = (0..problem.nodes).filter(|node| {
        legs.contains_any_in_range(node * problem.nodes..(node + 1) * problem.nodes)
    });
    let start = pool.best();
    let sub_mip = SubMip {
        nodes: nodes.collect(),
        allows: &allows,
        start,
        objective_limit: start.cost(),
        iterations,
        dives: matches!(reach, Reach::Diving),
        seed: annealer.rng.random(),
    };
    let (best, rounded) = sub_mip.search(run, problem);
    let next = rounded.filter(|_| !best.beats(start.cost())).unwrap_or(best);
    annealer.anneal(run, &next, Schedule::polish(moves.div_ceil(4)))
}

/// The allowed legs, as a matrix.
fn legs(problem: &Problem, pool: &Pool, reach: Reach) -> FixedBitSet {
    let cell = |from: usize, to: usize| from * problem.nodes + to;
    let mut legs = FixedBitSet::with_capacity(problem.nodes * problem.nodes);
    for route in pool.routes() {
        legs.extend(route.nodes().map(|from| cell(from, route.next(from))));
    }
    match reach {
        Reach::Pool => {}
        Reach::Nearby => {
            let used = |&node: &usize| pool.routes().iter().any(|route| route.visits(node));
            for from in (0..problem.nodes).filter(used) {
                legs.extend(
                    problem.successors(from).filter(used).take(NEARBY).map(|to| cell(from, to)),
                );
            }
        }
        Reach::Everywhere | Reach::Diving => legs.insert_range(..),
    }
    legs
}
