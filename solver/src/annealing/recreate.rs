//! Bringing every family back to its demand, greedily.

use rand::Rng;
use rand::seq::SliceRandom;

use super::draft::Draft;
use crate::ranking::least;

/// The chance of overlooking a better member, so that the same ruin can end in different tours.
const BLINK: f64 = 0.05;
/// Members are compared by their places next to this many neighbours. It is the hottest loop of all,
/// and only the winner needs a careful look.
const RANKING_NEIGHBOURS: usize = 2;
/// The most members weighed for one visit. A larger family is sampled.
const MOST_CANDIDATES: usize = 48;

/// Takes the disturbed families in random order, and adds their cheapest unvisited members or
/// skips their dearest visited ones.
pub fn recreate(draft: &mut Draft, rng: &mut impl Rng) {
    let disturbances = draft.disturbed.len();
    draft.disturbed.shuffle(rng);
    for index in 0..disturbances {
        let family = draft.disturbed[index];
        match draft.surplus[family] {
            ..0 => add_cheapest(draft, family, rng),
            0 => {}
            1.. => skip_dearest(draft, family),
        }
    }
    draft.disturbed.clear();
}

fn add_cheapest(draft: &mut Draft, family: usize, rng: &mut impl Rng) {
    let members = &draft.graph.families[family].members;
    let (late, early) = members.split_at(rng.random_range(0..members.len()));
    let unvisited = early.iter().chain(late).filter(|&&node| !draft.route.visits(node));
    let mut best: Option<(f64, usize)> = None;
    for &node in unvisited.take(MOST_CANDIDATES) {
        let (detour, _) = draft.route.cheapest_place(draft.graph, node, RANKING_NEIGHBOURS);
        if best.is_none_or(|(least, _)| detour < least && !rng.random_bool(BLINK)) {
            best = Some((detour, node));
        }
    }
    draft.add(best.expect("a family short of visits has an unvisited member").1);
}

fn skip_dearest(draft: &mut Draft, family: usize) {
    let members = draft.graph.families[family].members.iter().copied();
    let visited = members.filter(|&node| draft.route.visits(node));
    let dearest = least(visited, |node| -draft.route.saving(draft.graph, node));
    draft.skip(dearest.expect("a family with too many visits has a visited member"));
}
