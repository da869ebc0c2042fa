//! The warm start that a node hands to its children, on any thread.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::solver::Basis;
use crate::common::problem::{Problem, Tier};
use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::edge::Edge;

/// The first LP has the edges to this many nearest neighbours of each node. Pricing brings in the
/// others that matter.
const STARTING_NEIGHBOURS: usize = 5;
/// The most [bridges] from each node in the first LP.
const STARTING_BRIDGES: usize = 8;

/// Edges, cuts and a basis to start from.
#[derive(Clone, Serialize, Deserialize)]
pub struct WarmStart<Row = Arc<Cut>> {
    pub edges: Vec<Edge>,
    pub cuts: Vec<Row>,
    /// The tiers whose shortfalls are columns of the basis, before its edges.
    pub(super) shortfalls: Vec<Tier>,
    pub(super) basis: Option<Basis>,
}

impl<Row> WarmStart<Row> {
    /// The same with its cuts in another form.
    pub fn with_cuts<Other>(&self, convert: impl FnMut(&Row) -> Other) -> WarmStart<Other> {
        let Self { edges, cuts, shortfalls, basis } = self;
        let (edges, shortfalls, basis) = (edges.clone(), shortfalls.clone(), basis.clone());
        WarmStart { edges, cuts: cuts.iter().map(convert).collect(), shortfalls, basis }
    }

    /// Whether the problem has every tier of a warm start from a checkpoint.
    pub fn has_tiers_of(&self, problem: &Problem) -> bool {
        let cover = |tier: &Tier| problem.stock()?.covers.get(tier.cover as usize);
        let exists =
            |tier: &Tier| cover(tier).is_some_and(|it| (tier.level as usize) < it.levels());
        self.shortfalls.iter().all(exists)
    }
}

impl WarmStart {
    /// The candidates that are legs of `tour` or lead to near neighbours or are bridges, with no
    /// basis.
    pub fn cold(problem: &Problem, tour: &[usize], candidates: &[Edge]) -> Self {
        let legs = tour.iter().zip(tour.iter().cycle().skip(1));
        let mut edges: Vec<_> = legs.map(|(&from, &to)| Edge::new(problem, from, to)).collect();
        let is_candidate = |edge: &Edge| candidates.binary_search(edge).is_ok();
        edges.retain(is_candidate);
        for &node in problem.customers.iter().chain(&[0]) {
            let onward = problem.successors(node).map(|to| Edge::new(problem, node, to));
            edges.extend(onward.filter(is_candidate).take(STARTING_NEIGHBOURS));
            let inward = problem.predecessors(node).map(|from| Edge::new(problem, from, node));
            edges.extend(inward.filter(is_candidate).take(STARTING_NEIGHBOURS));
            edges.extend(bridges(problem, node, is_candidate).take(STARTING_BRIDGES));
        }
        edges.sort_unstable();
        edges.dedup();
        Self { edges, cuts: Vec::new(), shortfalls: Vec::new(), basis: None }
    }
}

/// The edges from `node`, shortest first, less those whose end is nearer to an earlier one's end
/// than to `node`. They join clusters and aisles, which nearest neighbours leave apart.
fn bridges(
    problem: &Problem,
    node: usize,
    is_candidate: impl Fn(&Edge) -> bool,
) -> impl Iterator<Item = Edge> {
    let mut reached = Vec::new();
    problem.successors(node).filter_map(move |to| {
        let (edge, cost) = (Edge::new(problem, node, to), problem.cost(node, to));
        let is_direct = cost > 0.0 && reached.iter().all(|&via| problem.cost(via, to) >= cost);
        (is_direct && is_candidate(&edge)).then(|| {
            reached.push(to);
            edge
        })
    })
}

#[cfg(test)]
mod tests {
    use ftsp_model::{Costs, Family, Instance, Metric};

    use super::*;
    use crate::testing::problem_of;

    #[test]
    fn the_first_lp_joins_clusters_and_spends_no_neighbour_on_an_impossible_edge() {
        // Seven nodes from x = 0, and then families of seven from x = 100 and 200, with one visit
        // each.
        let points = (0..21).map(|node| [f64::from(node / 7 * 100 + node % 7), 0.0, 0.0]).collect();
        let families = Family::consecutive([(6, 6), (7, 1), (7, 1)]);
        let instance = Instance::new(Costs::Points(Metric::Euclidean, points), families).unwrap();
        let problem = problem_of(&instance);
        let candidates = Edge::all(&problem);
        let edges = WarmStart::cold(&problem, &[], &candidates).edges;
        assert!(edges.iter().all(|edge| candidates.contains(edge)));
        assert!((7..14).all(|node| edges.contains(&Edge::new(&problem, 20, node)) == (node >= 9)));
        let from_the_edge = Vec::from_iter(bridges(&problem, 6, |_| true));
        assert_eq!(from_the_edge, [5, 7].map(|to| Edge::new(&problem, 6, to)));
    }
}
