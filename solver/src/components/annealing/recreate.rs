//! Bringing every family back to its demand, greedily.

use rand::Rng;
use rand::seq::SliceRandom;

use super::working_route::WorkingRoute;
use crate::common::problem::Coverage;
use crate::common::ranking::least;
use crate::common::route::Route;
use crate::common::stop::Stop;

/// The chance of overlooking a better member, so that the same ruin can end in different tours.
const BLINK: f64 = 0.05;
/// Members are compared by their places next to this many neighbours. It is the hottest loop of
/// all, and only the winner needs a careful look.
const RANKING_NEIGHBOURS: usize = 2;
/// The most members compared for one visit. A larger family is sampled.
const MOST_CANDIDATES: usize = 48;
/// A new tour compares this many members for each visit, times the family's spare members for each
/// visit.
const CHOICES_PER_SPARE: usize = 4;

/// Takes the disturbed families in random order, and adds their cheapest unvisited members or skips
/// their most expensive visited ones. An order in pieces is [restocked](super::restock).
pub fn recreate(working: &mut WorkingRoute, rng: &mut impl Rng) {
    if let Some(mut restocker) = working.restocker.take() {
        restocker.restock(working, rng);
        return working.restocker = Some(restocker);
    }
    let disturbances = working.disturbed.len();
    working.disturbed.shuffle(rng);
    for index in 0..disturbances {
        let family = working.disturbed[index];
        match working.coverage.surplus(family) {
            ..0 => add_cheapest(working, family, MOST_CANDIDATES, rng),
            0 => {}
            1.. => skip_costliest(working, family),
        }
    }
    working.disturbed.clear();
}

impl WorkingRoute<'_> {
    /// Becomes a new tour, by insertions in random order and a descent.
    pub fn start_afresh(&mut self, rng: &mut impl Rng, stop: Stop) {
        let problem = self.problem;
        let first = problem
            .depot()
            .unwrap_or_else(|| problem.customers[rng.random_range(0..problem.customers.len())]);
        self.route.assign(problem, &[first]);
        if problem.stock().is_some() {
            self.scatter(rng);
        } else {
            self.fill_families(first, rng, stop);
        }
        self.descend(stop);
    }

    /// Adds the nodes that every tour visits and a few others, in random order, and then restocks.
    fn scatter(&mut self, rng: &mut impl Rng) {
        let problem = self.problem;
        let mut nodes = problem.customers.clone();
        nodes.shuffle(rng);
        let count = rng.random_range(0..=nodes.len().isqrt());
        for (place, node) in nodes.into_iter().enumerate() {
            if (place < count || problem.fixed_visit(node).is_some()) && !self.route.visits(node) {
                self.add(node);
            }
        }
        recreate(self, rng);
    }

    /// Gives each family its visits, beside that of the route's `first` node.
    fn fill_families(&mut self, first: usize, rng: &mut impl Rng, stop: Stop) {
        let problem = self.problem;
        self.coverage = Coverage::empty(problem.covers());
        problem.cover_of(first).into_iter().for_each(|cover| self.coverage.count(cover, 1));
        for (index, cover) in problem.covers().iter().enumerate() {
            self.disturbed.extend(std::iter::repeat_n(index, cover.demand()));
        }
        self.disturbed.shuffle(rng);
        // The smaller the share of a family that a tour needs, the more members are compared.
        for family in std::mem::take(&mut self.disturbed) {
            let cover = &problem.covers()[family];
            let choices = 1 + CHOICES_PER_SPARE * cover.spare() / cover.demand();
            if self.coverage.shortfall(family) > 0 {
                add_cheapest(
                    self,
                    family,
                    if stop() { 1 } else { choices.min(MOST_CANDIDATES) },
                    rng,
                );
            }
        }
        self.disturbed.clear();
    }

    /// Becomes the tour through `nodes`, which differ from `parent` around the `changed` ones, and
    /// then repairs and improves it.
    pub fn become_child(
        &mut self,
        parent: &Route,
        nodes: &[usize],
        changed: &[usize],
        rng: &mut impl Rng,
        stop: Stop,
    ) {
        self.route.assign(self.problem, nodes);
        let mut changed = changed.to_vec();
        changed.sort_unstable();
        changed.dedup();
        for node in changed {
            match i32::from(self.route.visits(node)) - i32::from(parent.visits(node)) {
                0 => self.mark_for_reselection(node),
                change => self.count(node, change),
            }
        }
        recreate(self, rng);
        self.descend(stop);
    }
}

fn add_cheapest(working: &mut WorkingRoute, family: usize, choices: usize, rng: &mut impl Rng) {
    let members = working.problem.covers()[family].members();
    let (late, early) = members.split_at(rng.random_range(0..members.len()));
    let unvisited = early.iter().chain(late).filter(|&&node| !working.route.visits(node));
    let mut best: Option<(f64, usize)> = None;
    for &node in unvisited.take(choices) {
        let (detour, _) = working.route.cheapest_place(working.problem, node, RANKING_NEIGHBOURS);
        if best.is_none_or(|(least, _)| detour < least && !rng.random_bool(BLINK)) {
            best = Some((detour, node));
        }
    }
    working.add(best.expect("a family short of visits has an unvisited member").1);
}

fn skip_costliest(working: &mut WorkingRoute, family: usize) {
    let members = working.problem.covers()[family].members().iter().copied();
    let visited = members.filter(|&node| working.route.visits(node));
    let costliest = least(visited, |node| -working.route.saving(working.problem, node));
    working.skip(costliest.expect("a family with too many visits has a visited member"));
}
