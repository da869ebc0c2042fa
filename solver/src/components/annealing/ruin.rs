//! Ways to disturb a tour.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::draft::Draft;
use crate::components::local_search::ThreeOpt;

/// The most strings that one move removes.
const MOST_STRINGS: usize = 3;
/// The most nodes in a usual string, and the most unvisited nodes in a usual move.
const USUAL_SIZE: usize = 8;
/// The same for the occasional large move, which can give up or take on a whole cluster.
const LARGE_SIZE: usize = 40;
/// The share of large moves.
const LARGE_SHARE: f64 = 0.05;
/// The most nodes in each of two swapped stretches.
const LONGEST_STRETCH: usize = 30;
/// The share of moves that swap stretches.
const SWAP_SHARE: f64 = 0.15;

/// Disturbs the tour around a random customer.
pub fn ruin(draft: &mut Draft, rng: &mut impl Rng) {
    let Some(&seed) = draft.graph.customers.choose(rng) else { return };
    let size = if rng.random_bool(LARGE_SHARE) { LARGE_SIZE } else { USUAL_SIZE };
    if rng.random_bool(SWAP_SHARE) {
        swap_stretches(draft, rng);
    } else if draft.route.visits(seed) {
        remove_strings(draft, seed, size, rng);
    } else {
        force_in(draft, seed, rng.random_range(1..=size));
    }
}

/// Removes a few strings of consecutive customers that pass near `seed`.
fn remove_strings(draft: &mut Draft, seed: usize, longest: usize, rng: &mut impl Rng) {
    let graph = draft.graph;
    let mut near = [seed].into_iter().chain(graph.successors(seed));
    for _ in 0..rng.random_range(1..=MOST_STRINGS) {
        let Some(mut node) = near.find(|&node| draft.route.visits(node)) else { return };
        let length = rng.random_range(1..=longest).min(draft.route.len() - 1);
        for _ in 0..rng.random_range(0..length.max(1)) {
            node = draft.route.previous(node);
        }
        for _ in 0..length {
            let next = draft.route.next(node);
            if !graph.is_depot(node) {
                draft.skip(node);
            }
            node = next;
        }
    }
}

/// Visits the unvisited `seed` and its nearest unvisited neighbours, `count` in all.
fn force_in(draft: &mut Draft, seed: usize, count: usize) {
    let graph = draft.graph;
    let mut near = [seed].into_iter().chain(graph.successors(seed));
    for _ in 0..count {
        let Some(node) = near.find(|&node| !draft.route.visits(node)) else { return };
        draft.add(node);
    }
}

/// Swaps two stretches that follow each other: the double bridge, kept local.
fn swap_stretches(draft: &mut Draft, rng: &mut impl Rng) {
    let length = draft.route.len();
    let longest = LONGEST_STRETCH.min((length - 1) / 2);
    if longest > 0 {
        let a = rng.random_range(0..length);
        let b = a + rng.random_range(1..=longest);
        let c = b + rng.random_range(1..=longest);
        let [a, b, c] = [a, b, c].map(|place| draft.route.at(place % length));
        if !draft.route.binds(draft.graph, [a, b, c]) {
            draft.three_opt(ThreeOpt(a, b, c));
        }
    }
}
