//! Ways to disturb a tour.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::working_route::WorkingRoute;
use crate::components::local_search::ThreeOpt;

/// The most strings that one move removes.
const MOST_STRINGS: usize = 3;
/// The most nodes in a usual string, and the most unvisited nodes in a usual move.
const USUAL_SIZE: usize = 8;
/// The size of the occasional large move, which can drop or add a whole cluster.
const LARGE_SIZE: usize = 40;
/// The share of large moves.
const LARGE_SHARE: f64 = 0.05;
/// The most nodes in each of two swapped stretches.
const LONGEST_STRETCH: usize = 30;
/// The share of moves that swap stretches.
const SWAP_SHARE: f64 = 0.15;

/// Disturbs the tour around a random customer.
pub fn ruin(working: &mut WorkingRoute, rng: &mut impl Rng) {
    let Some(&seed) = working.problem.customers.choose(rng) else { return };
    let size = if rng.random_bool(LARGE_SHARE) { LARGE_SIZE } else { USUAL_SIZE };
    if rng.random_bool(SWAP_SHARE) {
        swap_stretches(working, rng);
    } else if working.route.visits(seed) {
        remove_strings(working, seed, size, rng);
    } else {
        force_in(working, seed, rng.random_range(1..=size));
    }
}

/// Removes a few strings of consecutive customers that pass near `seed`.
fn remove_strings(working: &mut WorkingRoute, seed: usize, longest: usize, rng: &mut impl Rng) {
    let problem = working.problem;
    let mut near = [seed].into_iter().chain(problem.successors(seed));
    for _ in 0..rng.random_range(1..=MOST_STRINGS) {
        let Some(mut node) = near.find(|&node| working.route.visits(node)) else { return };
        let length = rng.random_range(1..=longest).min(working.route.len() - 1);
        for _ in 0..rng.random_range(0..length.max(1)) {
            node = working.route.previous(node);
        }
        for _ in 0..length {
            let next = working.route.next(node);
            if !problem.is_depot(node) {
                working.skip(node);
            }
            node = next;
        }
    }
}

/// Visits the unvisited `seed` and its nearest unvisited neighbours, `count` in all.
fn force_in(working: &mut WorkingRoute, seed: usize, count: usize) {
    let problem = working.problem;
    let mut near = [seed].into_iter().chain(problem.successors(seed));
    for _ in 0..count {
        let Some(node) = near.find(|&node| !working.route.visits(node)) else { return };
        working.add(node);
    }
}

/// Swaps two stretches that follow each other: the double bridge, kept local.
fn swap_stretches(working: &mut WorkingRoute, rng: &mut impl Rng) {
    let length = working.route.len();
    let longest = LONGEST_STRETCH.min((length - 1) / 2);
    if longest > 0 {
        let a = rng.random_range(0..length);
        let b = a + rng.random_range(1..=longest);
        let c = b + rng.random_range(1..=longest);
        let [a, b, c] = [a, b, c].map(|place| working.route.at(place % length));
        if !working.route.binds(working.problem, [a, b, c]) {
            working.three_opt(ThreeOpt(a, b, c));
        }
    }
}
