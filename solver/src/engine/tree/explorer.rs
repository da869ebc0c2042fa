//! The branch-and-cut front: what one thread does with a subproblem (Algorithm 1).

use std::sync::Arc;
use std::time::Instant;

use ftsp_model::{Front, TreeStatistics};
use rand::rngs::SmallRng;

use super::branching;
use super::deduction::{Deductions, deduce};
use super::state::Tree;
use super::subproblem::{End, Subproblem};
use super::tailing_off::TailingOff;
use crate::engine::lp::newcomers;
use crate::engine::lp::{Ending, Relaxation};
use crate::engine::model::edge::Edge;
use crate::engine::model::point::Point;
use crate::engine::pricing::Claim;
use crate::engine::separation::{Separators, Support, separate};

/// Pricing follows every solve while there are at most this many candidates for each edge in the
/// LP. With more, it costs more than a solve, and waits for `ROUNDS_BETWEEN_PRICINGS`.
const CHEAP_PRICING: usize = 30;
const ROUNDS_BETWEEN_PRICINGS: usize = 2;
/// The LP is loaded anew when pricing has grown it to this many edges for each node.
const MOST_EDGES_PER_NODE: usize = 9;
/// And when the best tour has become this many times cheaper than its costs were scaled for.
const WORST_SCALE: f64 = 4.0;

/// Who is told of the points that the LP finds.
pub trait Observer {
    /// Called for each point; `last` says that the subproblem is about to be split.
    fn observe(&mut self, point: &Point, last: bool);
}

#[cfg(test)]
impl Observer for () {
    fn observe(&mut self, _: &Point, _: bool) {}
}

/// One thread's part in the tree search.
pub struct Explorer<'a> {
    tree: &'a Tree<'a>,
    thread: usize,
    relaxation: Relaxation<'a>,
    rng: SmallRng,
    pub statistics: TreeStatistics,
}

impl<'a> Explorer<'a> {
    pub fn new(tree: &'a Tree<'a>, thread: usize, rng: SmallRng) -> Self {
        let relaxation = Relaxation::new(tree.graph);
        Self { tree, thread, relaxation, rng, statistics: TreeStatistics::default() }
    }

    /// Works on the next subproblem. Says whether there was one.
    pub fn step(&mut self, observer: &mut impl Observer) -> bool {
        let Some(mut subproblem) = self.tree.take(self.thread) else {
            self.tree.report();
            return false;
        };
        let result = self.tighten(&mut subproblem, observer);
        if self.tree.separators == Separators::Tuned {
            self.tree.cut_pool.lock().renew(&subproblem.start.cuts);
        }
        if subproblem.depth == 0 && matches!(result, Ok(_) | Err(End::Closed)) {
            self.statistics.root_bound = Some(subproblem.bound.min(self.tree.cost()));
        }
        let result = result.and_then(|point| {
            observer.observe(&point, true);
            let Self { tree, relaxation, statistics, .. } = self;
            timed(&mut statistics.seconds.branching, || {
                branching::split(tree, relaxation, &subproblem, &point)
            })
            .ok_or(End::Failed)
        });
        let mut queue = self.tree.queue.lock();
        match result {
            Ok(children) => queue.finish(self.thread, children),
            Err(End::Closed) => queue.finish(self.thread, []),
            Err(End::Interrupted) => queue.finish(self.thread, [subproblem]),
            Err(End::Failed) => queue.abandon(self.thread),
        }
        drop(queue);
        self.tree.report();
        true
    }

    /// Adds cuts and edges until they no longer pay, and returns the point to branch on.
    fn tighten(
        &mut self,
        subproblem: &mut Subproblem,
        observer: &mut impl Observer,
    ) -> Result<Point, End> {
        let (tree, graph) = (self.tree, self.tree.graph);
        let mut tailing_off = TailingOff::new(subproblem.depth);
        let mut unpriced_rounds = 0;
        self.load(subproblem)?;
        loop {
            self.solve(subproblem)?;
            let (point, objective) = (self.relaxation.point(), self.relaxation.objective());
            if let Some(tour) = point.as_tour(graph) {
                tree.run.offer_nodes(tour, Front::Tree);
            }
            observer.observe(&point, false);

            let stalled = tailing_off.is_stalled(objective, tree.gap(objective));
            let mut cuts = Vec::new();
            if point.is_whole() || (!stalled && objective <= tree.cutoff()) {
                cuts = timed(&mut self.statistics.seconds.separation, || {
                    let support = Support::new(graph, &point, &subproblem.restrictions.entered);
                    let pool = tree.cut_pool.lock().cuts();
                    separate(&support, tree.separators, &pool, &mut self.rng, &|| {
                        tree.run.should_stop()
                    })
                });
            }
            self.relaxation.drop_known(&mut cuts);

            if tree.run.should_stop() {
                return Err(End::Interrupted);
            }
            unpriced_rounds += 1;
            let cheap = subproblem.candidates.len() <= CHEAP_PRICING * self.relaxation.edge_count();
            if cuts.is_empty() || cheap || unpriced_rounds >= ROUNDS_BETWEEN_PRICINGS {
                unpriced_rounds = 0;
                let changed = self.price(subproblem, cuts.is_empty())?;
                if !changed && cuts.is_empty() {
                    return Ok(point);
                }
            }
            for cut in &cuts {
                *self.statistics.cuts.entry(cut.kind.name().into()).or_default() += 1;
            }
            // Dropping cuts only after progress rules out a cycle of equally good points.
            if tailing_off.has_risen() {
                self.relaxation.drop_idle_cuts();
            }
            self.relaxation.add_cuts(cuts.into_iter().map(Arc::new));
        }
    }

    fn load(&mut self, subproblem: &Subproblem) -> Result<(), End> {
        let cost = self.tree.cost();
        if subproblem.bound > self.tree.precision.cutoff(cost) {
            return Err(End::Closed);
        }
        timed(&mut self.statistics.seconds.lp, || {
            self.relaxation.load(&subproblem.restrictions, &subproblem.start, cost)
        });
        Ok(())
    }

    /// Solves the LP to an optimum. An infeasible one gains the edges that could mend it, until
    /// there are none. A failure is tried once more from scratch.
    fn solve(&mut self, subproblem: &Subproblem) -> Result<(), End> {
        let (graph, stop) = (self.tree.graph, || self.tree.run.should_stop());
        let mut afresh = false;
        while !stop() {
            match timed(&mut self.statistics.seconds.lp, || self.relaxation.solve(afresh, &stop)) {
                Ending::Optimal => return Ok(()),
                Ending::Interrupted => break,
                Ending::Infeasible => {
                    let ray = self.relaxation.ray();
                    let prices =
                        ray.and_then(|ray| subproblem.prices(graph, &ray, Claim::Infeasible));
                    if prices.as_ref().is_some_and(|prices| prices.bound() > 0.0) {
                        return Err(End::Closed);
                    }
                    let helpful = prices.into_iter().flat_map(|prices| prices.attractive);
                    let by_cost = helpful.map(|(edge, _)| (edge, edge.cost(graph))).collect();
                    if self.add_edges(subproblem, by_cost) {
                        continue;
                    }
                }
                Ending::OutOfIterations | Ending::Failed => {}
            }
            if std::mem::replace(&mut afresh, true) {
                return Err(End::Failed);
            }
        }
        Err(End::Interrupted)
    }

    /// Sharpens the subproblem by the LP's duals, and adds the absent edges that they favour. Says
    /// whether the LP changed.
    fn price(&mut self, subproblem: &mut Subproblem, last: bool) -> Result<bool, End> {
        let Self { tree, relaxation, statistics, thread, .. } = self;
        let (cost, bound) = (tree.cost(), subproblem.bound);
        let Deductions { attractive, settled } = timed(&mut statistics.seconds.pricing, || {
            let deductions = deduce(tree, subproblem, &relaxation.duals(), last)?;
            subproblem.start =
                Arc::new(relaxation.warm_start(&subproblem.restrictions, &subproblem.candidates));
            Ok(deductions)
        })?;
        tree.queue.lock().update(*thread, subproblem.clone());
        tree.report();

        let misscaled = relaxation.size() > WORST_SCALE * cost;
        let crowded = relaxation.edge_count() > MOST_EDGES_PER_NODE * tree.graph.nodes;
        if misscaled || (crowded && subproblem.bound > bound && !last) {
            self.load(subproblem)?;
        } else {
            relaxation.settle_visits(&subproblem.restrictions, &settled);
        }
        Ok(self.add_edges(subproblem, attractive) || misscaled)
    }

    /// Adds absent edges with low keys. Says whether there were any.
    fn add_edges(&mut self, subproblem: &Subproblem, mut edges: Vec<(Edge, f64)>) -> bool {
        edges.retain(|&(edge, _)| !self.relaxation.has_edge(edge));
        let edges = newcomers::choose(self.tree.graph.nodes, edges);
        self.relaxation.add_edges(&subproblem.restrictions, &edges);
        !edges.is_empty()
    }
}

/// Adds the time that `work` takes to `seconds`.
pub fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *seconds += started.elapsed().as_secs_f64();
    result
}
