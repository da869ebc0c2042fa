//! Each node's nearest neighbours, among the depot and the customers that a tour may visit.

use std::collections::BinaryHeap;

use ftsp_model::Instance;
use rayon::prelude::*;
use vpsearch::{BestCandidate, MetricSpace, Tree};

use super::customers::customers;
use crate::common::stop::Stop;

/// Neighbours kept for each node. The lists are long because a tour may skip most nodes; searches
/// leave them early.
const NEIGHBOURS: usize = 160;
/// The neighbours kept when the instance is too large for a table of costs, so that time and memory
/// count.
const NEIGHBOURS_WHEN_LARGE: usize = 48;

/// Lists, and rows of the table, are built in batches of at least this many, so that a small graph
/// stays on one thread.
pub const NODES_PER_TASK: usize = 256;

/// For each node its neighbours, the nearest first.
pub type Lists = Vec<Vec<u32>>;

/// Sorts neighbours by cost, whose bits sort as it does since it is not negative. Ties go to the
/// next node around the circle of numbers, lest every list favour the same few.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    cost: u64,
    offset: usize,
}

impl Rank {
    fn new(node: usize, other: usize, cost: f64) -> Self {
        Self { cost: cost.abs().to_bits(), offset: other.wrapping_sub(node) }
    }
}

/// Finds the neighbours by looking at every `cost`.
pub fn by_scan(
    instance: &Instance,
    cost: impl Fn(usize, usize) -> f64 + Sync,
    stop: Stop,
) -> Lists {
    let eligible = eligible(instance);
    lists(instance, stop, |node| {
        let others = eligible.iter().copied().filter(|&other| other != node);
        let mut ranks: Vec<_> =
            others.map(|other| Rank::new(node, other, cost(node, other))).collect();
        if ranks.len() > NEIGHBOURS {
            ranks.select_nth_unstable(NEIGHBOURS);
            ranks.truncate(NEIGHBOURS);
        }
        ranks
    })
}

/// Finds the neighbours through a vantage-point tree, for costs that are distances. Rounded
/// distances break the triangle inequality a little, so a list may miss a node near its end.
pub fn by_index(instance: &Instance, stop: Stop) -> Lists {
    if stop() {
        return vec![Vec::new(); instance.nodes()];
    }
    let places: Vec<_> = eligible(instance).into_iter().map(Place).collect();
    let tree = Tree::new_with_user_data_ref(&places, instance);
    lists(instance, stop, |node| {
        let nearest = Nearest { node, ranks: BinaryHeap::new() };
        tree.find_nearest_custom(&Place(node), instance, nearest)
    })
}

/// The nodes that may be neighbours. The end of a route that may stop anywhere is left out, since
/// every node reaches it at no cost.
fn eligible(instance: &Instance) -> Vec<usize> {
    let is_anywhere = |node: usize| {
        instance.has_twins()
            && instance.twins(0).contains(&node)
            && (0..instance.nodes()).all(|other| instance.cost(node, other) == 0.0)
    };
    customers(instance)
        .into_iter()
        .chain(instance.shape().depot.then_some(0))
        .filter(|&node| !is_anywhere(node))
        .collect()
}

fn lists(instance: &Instance, stop: Stop, nearest: impl Fn(usize) -> Vec<Rank> + Sync) -> Lists {
    let list = |node| {
        let mut ranks = if stop() { Vec::new() } else { nearest(node) };
        ranks.sort_unstable();
        ranks.iter().map(|rank| rank.offset.wrapping_add(node) as u32).collect()
    };
    (0..instance.nodes()).into_par_iter().with_min_len(NODES_PER_TASK).map(list).collect()
}

#[derive(Clone)]
struct Place(usize);

impl MetricSpace for Place {
    type UserData = Instance;
    type Distance = f64;

    fn distance(&self, other: &Self, instance: &Instance) -> f64 {
        instance.cost(self.0, other.0)
    }
}

/// The nearest to `node` that a search of the tree has met.
struct Nearest {
    node: usize,
    ranks: BinaryHeap<Rank>,
}

impl BestCandidate<Place, ()> for Nearest {
    type Output = Vec<Rank>;

    fn consider(&mut self, &Place(other): &Place, cost: f64, _: usize, _: &Instance) {
        if other != self.node && cost <= self.distance() {
            self.ranks.push(Rank::new(self.node, other, cost));
            if self.ranks.len() > NEIGHBOURS_WHEN_LARGE {
                self.ranks.pop();
            }
        }
    }

    fn distance(&self) -> f64 {
        let farthest = self.ranks.peek().filter(|_| self.ranks.len() == NEIGHBOURS_WHEN_LARGE);
        farthest.map_or(f64::MAX, |rank| f64::from_bits(rank.cost))
    }

    fn result(self, _: &Instance) -> Vec<Rank> {
        self.ranks.into_vec()
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::{Costs, Family, Metric};
    use rand::Rng;

    use super::*;
    use crate::testing::{NEVER, problem_of, rng};

    #[test]
    fn the_index_finds_what_a_scan_finds_among_shared_places_and_idle_families() {
        let rng = &mut rng(1);
        let mut scattered = || [rng.random_range(0.0..80.0), rng.random_range(-180.0..180.0), 0.0];
        let scattered: Vec<[f64; 3]> = (0..600).map(|_| scattered()).collect();
        let shelves = scattered.iter().map(|point| point.map(|at| (at / 40.0).floor())).collect();
        for costs in [
            Costs::Points(Metric::Euclidean, scattered.clone()),
            Costs::Points(Metric::GreatCircle, scattered),
            Costs::Points(Metric::Manhattan, shelves),
        ] {
            let instance = Instance::new(costs, Family::consecutive([(99, 0), (500, 7)])).unwrap();
            let problem = problem_of(&instance);
            for (found, scanned) in by_index(&instance, NEVER).iter().zip(&problem.successors) {
                assert_eq!(found[..], scanned[..48]);
            }
        }
    }
}
