//! Measures whether an instance's costs lack geometry, so that decimation suits it.

use crate::common::problem::Problem;

/// Clustering is measured on the graph of each node's this many nearest neighbours.
const NEIGHBOURS: usize = 4;
/// The highest clustering coefficient at which decimation runs. In the plane it is over a third,
/// and in a random matrix of 100 nodes 3 %. Assignment-like costs have about 10 %, and are better
/// left to the LP.
const MOST_CLUSTERING: f64 = 0.07;
/// Annealing alone finds the best tour of fewer stops than this.
const LEAST_STOPS: usize = 8;
/// A family takes time in proportion to its members and its visits. Beyond this many visits in
/// the mean, that outweighs all else.
const MOST_VISITS: usize = 64;
/// The spacing is measured over this many steps, since whole costs often tie.
const STEPS: usize = 8;

/// What decimation needs to know of an instance that suits it.
#[derive(Clone, Copy)]
pub struct CostProfile {
    /// The usual step in cost from one of a node's nearest neighbours to the next. It is positive.
    pub spacing: f64,
}

impl CostProfile {
    pub fn of(problem: &Problem) -> Option<Self> {
        let with_choice = problem.covers().iter().filter(|cover| cover.spare() > 0);
        let work: usize = with_choice.map(|cover| cover.members().len() * cover.demand()).sum();
        let suits = problem.least_stops() >= LEAST_STOPS
            && work <= MOST_VISITS * problem.nodes
            && clustering(problem) < MOST_CLUSTERING;
        suits.then(|| Self { spacing: spacing(problem) })
    }
}

/// The clustering coefficient: the share of neighbours' neighbours that are neighbours, or NaN if
/// there are none.
fn clustering(problem: &Problem) -> f64 {
    let neighbours = |node| problem.successors(node).take(NEIGHBOURS);
    let (mut near, mut all) = (0.0, 0.0);
    for &node in &problem.customers {
        for other in neighbours(node).flat_map(neighbours).filter(|&other| other != node) {
            near += f64::from(neighbours(node).any(|neighbour| neighbour == other));
            all += 1.0;
        }
    }
    near / all
}

fn spacing(problem: &Problem) -> f64 {
    let span = |&node: &usize| {
        let mut costs = problem.successors(node).take(STEPS + 1).map(|to| problem.cost(node, to));
        let first = costs.next().unwrap_or(0.0);
        costs.last().map_or(0.0, |last| last - first)
    };
    let mut spans = Vec::from_iter(problem.customers.iter().map(span));
    let (_, median, _) = spans.select_nth_unstable_by(problem.customers.len() / 2, f64::total_cmp);
    (*median / STEPS as f64).max(f64::MIN_POSITIVE)
}
