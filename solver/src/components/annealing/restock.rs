//! Making a disturbed route a tour of an order in pieces again, greedily. It adds the nodes that
//! bring most for their detour, and then drops those that it does better without.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::restocker::{Candidate, Restocker};
use super::working_route::WorkingRoute;
use crate::common::problem::Problem;

/// Nodes are compared by their places next to this many neighbours.
const RANKING_NEIGHBOURS: usize = 2;
/// On more nodes than this, only a sample and the neighbours of the changed nodes are compared.
const MOST_CANDIDATES: usize = 600;
const SAMPLED: usize = 100;
const NEIGHBOURS_OF_A_CHANGE: usize = 24;
/// A detour counts as up to this share more or less, at random.
const NOISE: f64 = 0.2;
/// The chance that a node which the ruin dropped may come back only if no other will do.
const BARRED: f64 = 0.5;
/// Each visit counts as this share of a mean leg more, so that of two free ones the fuller wins.
const LEAST_DETOUR: f64 = 0.02;

impl Restocker<'_> {
    /// Repairs and improves the choice of nodes, and brings the route's purchase up to date.
    pub fn restock(&mut self, working: &mut WorkingRoute, rng: &mut impl Rng) {
        let changed = std::mem::take(&mut working.disturbed);
        changed.iter().for_each(|&node| self.is_changed[node] = true);
        self.basket.follow(&working.route);
        self.list_candidates(working, &changed, rng);
        while let Some(node) = self.choose(working) {
            self.add(working, node);
        }
        // The nodes that were forced in get their chance to replace others first.
        self.drop_costly(working, true, rng);
        if changed.iter().any(|&node| working.route.visits(node)) {
            self.drop_costly(working, false, rng);
        }
        changed.iter().for_each(|&node| self.is_changed[node] = false);
        working.disturbed.clear();
        working.route.set_purchase(working.problem, self.basket.purchase());
    }

    fn list_candidates(&mut self, working: &WorkingRoute, changed: &[usize], rng: &mut impl Rng) {
        let WorkingRoute { problem, route, .. } = working;
        let is_short = !self.basket.supplies.are_enough();
        self.candidates.clear();
        for node in nodes_to_compare(problem, changed, rng) {
            if !route.visits(node) && (is_short || self.basket.worth(node) > 0.0) {
                self.candidates.push(Candidate {
                    node,
                    detour: route.cheapest_place(problem, node, RANKING_NEIGHBOURS).0,
                    bias: rng.random_range(1.0 - NOISE..1.0 + NOISE),
                    is_barred: self.is_changed[node] && rng.random_bool(BARRED),
                });
            }
        }
    }

    /// The node that saves most, or else the one that brings most of what is lacking for its cost.
    fn choose(&mut self, working: &WorkingRoute) -> Option<usize> {
        let is_short = !self.basket.supplies.are_enough();
        if is_short {
            self.weigh_reliefs();
        }
        let least_detour = LEAST_DETOUR * working.route.mean_leg();
        let mut best = (f64::INFINITY, None);
        for (place, candidate) in self.candidates.iter().enumerate() {
            let Candidate { node, detour, bias, is_barred } = *candidate;
            let net = detour * bias - self.basket.worth(node);
            let key = match net < 0.0 {
                _ if is_barred => continue,
                true => net,
                false if is_short => (net + least_detour) / self.reliefs[node],
                false => continue,
            };
            if key < best.0 {
                best = (key, Some(place));
            }
        }
        let chosen = best.1.map(|place| self.candidates.swap_remove(place).node);
        chosen.or_else(|| self.any_helper(working))
    }

    fn weigh_reliefs(&mut self) {
        self.reliefs.fill(0.0);
        for (index, lacking) in self.basket.supplies.shortfalls() {
            for &(node, stock) in &self.stock.covers[index].holders {
                self.reliefs[node] += stock.min(lacking) as f64 * self.weights[index];
            }
        }
    }

    /// An unvisited node that holds something lacking, if anything is.
    fn any_helper(&mut self, working: &WorkingRoute) -> Option<usize> {
        let (index, _) = self.basket.supplies.shortfalls().next()?;
        let holders = self.stock.covers[index].holders.iter().map(|holder| holder.0);
        let node = holders.into_iter().find(|&node| !working.route.visits(node))?;
        self.candidates.retain(|candidate| candidate.node != node);
        Some(node)
    }

    fn add(&mut self, working: &mut WorkingRoute, node: usize) {
        working.add(node);
        self.basket.toggle(node);
        let (problem, route) = (working.problem, &working.route);
        let (before, after) = (route.previous(node), route.next(node));
        for Candidate { node: other, detour, .. } in &mut self.candidates {
            let beside =
                problem.detour(before, *other, node).min(problem.detour(node, *other, after));
            *detour = detour.min(beside);
        }
    }

    /// Drops the nodes whose detour is at least their worth, the costliest first.
    fn drop_costly(&mut self, working: &mut WorkingRoute, keeps_changed: bool, rng: &mut impl Rng) {
        let problem = working.problem;
        while working.route.len() > 1 {
            let mut best = (0.0, None);
            for node in working.route.nodes() {
                if problem.is_depot(node) || (keeps_changed && self.is_changed[node]) {
                    continue;
                }
                let net = working.route.saving(problem, node) - self.basket.worth(node);
                if net >= best.0 && self.basket.supplies.can_spare(node) {
                    best = (net * rng.random_range(1.0 - 2.0 * NOISE..1.0), Some(node));
                }
            }
            let Some(node) = best.1 else { return };
            working.skip(node);
            self.basket.toggle(node);
        }
    }
}

/// All customers, or some of those of a large problem.
fn nodes_to_compare(problem: &Problem, changed: &[usize], rng: &mut impl Rng) -> Vec<usize> {
    if problem.nodes <= MOST_CANDIDATES {
        return problem.customers.clone();
    }
    let near = |&node: &usize| problem.successors(node).take(NEIGHBOURS_OF_A_CHANGE);
    let mut nodes = Vec::from_iter(changed.iter().flat_map(near).chain(changed.iter().copied()));
    nodes.extend(problem.customers.choose_multiple(rng, SAMPLED));
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
