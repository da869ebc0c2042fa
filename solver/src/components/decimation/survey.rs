//! Whether an instance is one for decimation.

use ftsp_model::Family;

use crate::common::graph::Graph;

/// A node's nearest so many are its friends.
const FRIENDS: usize = 4;
/// The share of friends' friends that may be friends. In the plane over a third are, and in a
/// random matrix of 100 nodes 3 %. Assignment-like costs have about 10 %, and are better left to the LP.
const MOST_CLUSTERING: f64 = 0.07;
/// Annealing alone finds the best of so short a tour.
const LEAST_TOUR_LENGTH: usize = 8;
/// A family takes time in proportion to its members and its visits. Beyond this many visits in
/// the mean, that outweighs all else.
const MOST_VISITS: usize = 64;
/// The spacing is measured over so many steps, since whole costs often tie.
const STEPS: usize = 8;

/// What is known of an instance that suits.
#[derive(Clone, Copy)]
pub struct Survey {
    /// The usual step in cost from one of a node's nearest neighbours to the next. It is positive.
    pub spacing: f64,
}

impl Survey {
    pub fn of(graph: &Graph) -> Option<Self> {
        let choosy = graph.families.iter().filter(|family| family.visits < family.members.len());
        let work: usize = choosy.map(|Family { members, visits }| members.len() * visits).sum();
        let suits = graph.tour_length() >= LEAST_TOUR_LENGTH
            && work <= MOST_VISITS * graph.nodes
            && clustering(graph) < MOST_CLUSTERING;
        suits.then(|| Self { spacing: spacing(graph) })
    }
}

/// The share of friends' friends that are friends, or NaN if there are none.
fn clustering(graph: &Graph) -> f64 {
    let friends = |node| graph.successors(node).take(FRIENDS);
    let (mut near, mut all) = (0.0, 0.0);
    for &node in &graph.customers {
        for other in friends(node).flat_map(friends).filter(|&other| other != node) {
            near += f64::from(friends(node).any(|friend| friend == other));
            all += 1.0;
        }
    }
    near / all
}

fn spacing(graph: &Graph) -> f64 {
    let span = |&node: &usize| {
        let mut costs = graph.successors(node).take(STEPS + 1).map(|to| graph.cost(node, to));
        let first = costs.next().unwrap_or(0.0);
        costs.last().map_or(0.0, |last| last - first)
    };
    let mut spans = Vec::from_iter(graph.customers.iter().map(span));
    let (_, median, _) = spans.select_nth_unstable_by(graph.customers.len() / 2, f64::total_cmp);
    (*median / STEPS as f64).max(f64::MIN_POSITIVE)
}
