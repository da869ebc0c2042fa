//! Annealing on shortest paths, for an order in pieces whose costs break the triangle inequality.
//!
//! A good tour then passes through some nodes only because the way is shorter, and adding one node
//! at a time seldom finds those ways. So an episode anneals with each leg as cheap as its shortest
//! path, and then fills the paths in.

use ftsp_model::{Costs, Instance};
use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::heuristic::{Effort, Episode, Found, Heuristic, Resources};
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::annealing::{Annealer, Schedule};

/// Floyd and Warshall's method takes cubic time, which is a tenth of a second at this size.
const MOST_NODES: usize = 600;
/// It runs only if, in a sample of legs, a way through one more node costs less than this share.
const MOST_SHARE: f64 = 0.8;
/// A path leaves each node by one of this many cheapest legs.
const NEIGHBOURS: usize = 12;

/// The instance with the cost of the shortest path on each leg, if that differs enough.
pub fn closure(run: &Run, problem: &Problem) -> Option<Instance> {
    let nodes = problem.nodes;
    let suits = problem.stock().is_some()
        && matches!(problem.costs(), Costs::Matrix(_))
        && nodes <= MOST_NODES;
    (run.parameters.heuristics_shortcuts && suits).then_some(())?;
    // No path leads through the ends of an open route.
    let inner = if problem.has_twins { problem.twins(0).end } else { 0 }..nodes;
    let (mut direct, mut shortest) = (0.0, 0.0);
    for (from, to) in inner.clone().zip(inner.clone().skip(1)) {
        direct += problem.cost(from, to);
        let through = inner.clone().map(|via| problem.cost(from, via) + problem.cost(via, to));
        shortest += through.fold(f64::INFINITY, f64::min);
    }
    (shortest < MOST_SHARE * direct).then_some(())?;

    let mut paths =
        Vec::from_iter((0..nodes * nodes).map(|at| problem.cost(at / nodes, at % nodes)));
    for via in inner {
        let onward = paths[via * nodes..][..nodes].to_vec();
        for row in paths.chunks_mut(nodes) {
            let first = row[via];
            row.iter_mut().zip(&onward).for_each(|(path, rest)| *path = path.min(first + rest));
        }
    }
    problem.restrict(&Vec::from_iter(0..nodes), |from, to| paths[from * nodes + to])
}

/// Anneals on the problem of a [`closure`].
#[derive(Clone, Copy)]
pub struct Shortcuts<'a>(pub &'a Problem<'a>);

impl Heuristic for Shortcuts<'_> {
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p> {
        let (problem, pool) = (resources.problem, resources.pool.clone());
        Box::new(move |run, annealer| {
            let rng = &mut annealer.rng;
            let parent = pool.routes().choose(rng).unwrap_or(pool.best());
            let schedule = Schedule::at_random_temperature(effort.moves / 2, rng);
            let mut on_paths = Annealer::new(self.0, SmallRng::from_rng(rng));
            let outline =
                on_paths.anneal(run, &Route::new(self.0, &parent.nodes_from_depot()), schedule);
            let route = fill_in(problem, &outline, rng);
            let route = annealer.anneal(run, &route, Schedule::polish(effort.moves / 4));
            Found { moves: on_paths.moves, ..route.into() }
        })
    }
}

/// The route with each leg replaced by the shortest path through nodes that it does not have yet.
fn fill_in(problem: &Problem, outline: &Route, rng: &mut impl Rng) -> Route {
    let near =
        |from| problem.successors(from).take(NEIGHBOURS).map(move |to| (from as u32, to as u32));
    let mut graph = DiGraph::<(), ()>::from_edges((0..problem.nodes).flat_map(near));
    let mut is_taken = Vec::from_iter((0..problem.nodes).map(|node| outline.visits(node)));
    let (mut nodes, mut from) = (Vec::new(), outline.at(rng.random_range(0..outline.len())));
    for _ in 0..outline.len() {
        let to = outline.next(from);
        let [start, end] = [from, to].map(NodeIndex::new);
        graph.extend_with_edges([(start, end)]);
        let cost = |edge: petgraph::graph::EdgeReference<()>| match edge.target().index() {
            next if is_taken[next] && next != to => f64::INFINITY,
            next => problem.cost(edge.source().index(), next),
        };
        let path =
            astar(&graph, start, |node| node == end, cost, |_| 0.0).map_or(Vec::new(), |it| it.1);
        nodes.push(from);
        nodes.extend(
            path.iter()
                .map(|node| node.index())
                .filter(|&it| !std::mem::replace(&mut is_taken[it], true)),
        );
        from = to;
    }
    Route::new(problem, &nodes)
}
