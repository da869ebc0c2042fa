//! The branch-and-cut front: what one thread does with a subproblem (Algorithm 1).

use std::sync::Arc;
use std::time::Instant;

use ftsp_model::{Front, TreeStatistics};
use rand::rngs::SmallRng;

use super::branching::Brancher;
use super::cutter::Cutter;
use super::deduction::{Deductions, deduce};
use super::state::Tree;
use super::subproblem::Subproblem;
use super::tailing_off::{Pace, TailingOff};
use super::witness::Effort;
use crate::common::frontier::End;
use crate::components::engine::lp::newcomers;
use crate::components::engine::lp::{Ending, Relaxation, Scale};
use crate::components::engine::model::cut::Cut;
use crate::components::engine::model::edge::Edge;
use crate::components::engine::model::point::Point;
use crate::components::engine::pricing::Claim;
use crate::components::engine::separation::Separators;

/// Pricing follows every solve while there are at most this many candidates for each edge in the
/// LP. With more, it costs more than a solve, and waits for `ROUNDS_BETWEEN_PRICINGS`.
const CHEAP_PRICING: usize = 30;
const ROUNDS_BETWEEN_PRICINGS: usize = 2;
/// A cut leaves the LP after being basic for this many solves. Finding it again costs less than
/// carrying it.
const MOST_IDLE_SOLVES: u32 = 2;
/// Edges outside the basis that are handed on, for each node. Fewer mean more pricing rounds.
const SPARE_EDGES_PER_NODE: usize = 3;
/// The LP sheds the other edges when it has this many times as many.
const CROWDED: f64 = 1.5;
/// A solve ends early this share of the way from the cutoff to the best tour's cost.
const CEILING_MARGIN: f64 = 0.1;
/// The LP is loaded anew when the best tour has become this many times cheaper than it was scaled for.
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
    cutter: Cutter<'a>,
    brancher: Brancher<'a>,
    /// The run's seconds when the duals last sharpened a subproblem.
    deduced_at: f64,
    pub statistics: TreeStatistics,
}

impl<'a> Explorer<'a> {
    pub fn new(tree: &'a Tree<'a>, thread: usize, rng: SmallRng) -> Self {
        let relaxation = Relaxation::new(tree.graph);
        Self {
            tree,
            thread,
            relaxation,
            cutter: Cutter::new(tree, rng),
            brancher: Brancher::new(tree),
            deduced_at: 0.0,
            statistics: TreeStatistics::default(),
        }
    }

    /// Works on the next subproblem, or helps with another thread's. Says whether there was work.
    pub fn step(&mut self, observer: &mut impl Observer) -> bool {
        let frontier = &self.tree.frontier;
        let Some(mut subproblem) = frontier.take(self.thread) else {
            return timed(&mut self.statistics.seconds.separation, || self.cutter.help());
        };
        let result = self.tighten(&mut subproblem, observer);
        if self.tree.separators == Separators::Tuned {
            self.tree.cut_pool.lock().renew(&subproblem.start.cuts);
        }
        if subproblem.depth == 0 && matches!(result, Ok(_) | Err(End::Closed)) {
            let bound = frontier.precision.lower_bound(subproblem.bound, frontier.cost());
            self.statistics.root_bound = Some(bound);
        }
        let question = result.and_then(|point| {
            observer.observe(&point, true);
            let Self { relaxation, statistics, cutter, brancher, .. } = self;
            timed(&mut statistics.seconds.branching, || {
                brancher.question(relaxation, cutter, &subproblem, &point)
            })
        });
        let mut pen = self.tree.run.pen();
        let children = question.map(|question| {
            let split = |pen| self.tree.witnesses.lock().split(pen, &subproblem, &question);
            let first = pen.as_mut().map_or(0, split);
            let child = |answer| {
                let child = subproblem.child(&question, answer)?;
                Some(Subproblem { case: first + u64::from(answer), ..child })
            };
            [false, true].into_iter().filter_map(child).collect()
        });
        #[cfg(test)]
        let children = children.map(super::sabotage::children);
        frontier.finish(self.thread, subproblem, children);
        true
    }

    /// Adds cuts and edges until they no longer pay, and returns the point to branch on.
    fn tighten(
        &mut self,
        subproblem: &mut Subproblem,
        observer: &mut impl Observer,
    ) -> Result<Point, End> {
        let tree = self.tree;
        let (mut tailing_off, mut unpriced_rounds) =
            (TailingOff::new(subproblem.depth, tree.graph.tour_length()), 0);
        self.cutter.forget();
        self.load(subproblem)?;
        loop {
            self.solve(subproblem)?;
            let (point, objective) = (self.relaxation.point(), self.relaxation.objective());
            if let Some(tour) = point.as_tour(tree.graph) {
                tree.run.offer_nodes(tour, Front::Tree);
            }
            observer.observe(&point, false);
            self.brancher.trail.push(&point);

            let pace = tailing_off.judge(objective, tree.gap(objective));
            let is_done = pace == Pace::Stalled || (tree.dives && subproblem.depth > 0);
            let mut cuts = Vec::new();
            if point.is_whole() || (!is_done && objective <= tree.frontier.cutoff()) {
                cuts = timed(&mut self.statistics.seconds.separation, || {
                    self.cutter.cuts(
                        &self.relaxation,
                        &point,
                        &subproblem.restrictions,
                        pace == Pace::Slow,
                    )
                });
            }
            if tree.run.should_stop() {
                return Err(End::Interrupted);
            }
            unpriced_rounds += 1;
            let cheap = subproblem.candidates.len() <= CHEAP_PRICING * self.relaxation.edge_count();
            if cuts.is_empty() || cheap || unpriced_rounds >= ROUNDS_BETWEEN_PRICINGS {
                unpriced_rounds = 0;
                let changed = self.price(subproblem, cuts.is_empty())?;
                if !changed && cuts.is_empty() && !self.relaxation.sharpen(tree.frontier.cutoff()) {
                    return Ok(point);
                }
            }
            // Dropping cuts only after progress rules out a cycle of equally good points.
            self.add_cuts(cuts, tailing_off.has_risen());
        }
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>, may_drop_others: bool) {
        #[cfg(test)]
        let cuts = super::sabotage::cuts(cuts);
        for cut in &cuts {
            *self.statistics.cuts.entry(cut.kind.name().into()).or_default() += 1;
        }
        timed(&mut self.statistics.seconds.lp, || {
            if may_drop_others {
                self.relaxation.drop_idle_cuts(MOST_IDLE_SOLVES);
            }
            self.relaxation.add_cuts(cuts.into_iter().map(Arc::new));
        });
    }

    fn load(&mut self, subproblem: &Subproblem) -> Result<(), End> {
        let Subproblem { restrictions, candidates, start, bound, .. } = subproblem;
        let cost = self.tree.frontier.cost();
        if *bound > self.tree.frontier.precision.cutoff(cost) {
            return Err(End::Closed);
        }
        timed(&mut self.statistics.seconds.lp, || {
            self.relaxation.load(
                restrictions,
                candidates,
                start,
                Scale::new(cost, self.tree.frontier.precision),
            )
        });
        Ok(())
    }

    /// Solves the LP to an optimum. One that is infeasible or too dear gains the edges that could mend
    /// it, until there are none. A failure is tried once more from scratch.
    fn solve(&mut self, subproblem: &mut Subproblem) -> Result<(), End> {
        let (tree, stop) = (self.tree, || self.tree.run.should_stop());
        let (cost, cutoff) = (tree.frontier.cost(), tree.frontier.cutoff());
        let mut ceiling = cutoff + CEILING_MARGIN * (cost - cutoff);
        let (mut afresh, mut has_failed) = (false, false);
        while !stop() {
            let solve = || self.relaxation.solve(std::mem::take(&mut afresh), ceiling, &stop);
            match timed(&mut self.statistics.seconds.lp, solve) {
                Ending::Optimal => return Ok(()),
                Ending::Interrupted => break,
                Ending::TooDear => {
                    // If that does not close it, duals short of the optimum are poor guides.
                    self.price(subproblem, false)?;
                    ceiling = f64::INFINITY;
                    continue;
                }
                Ending::Infeasible => {
                    let prices =
                        subproblem.prices(tree.graph, &self.relaxation.ray(), Claim::Infeasible);
                    if let Some(prices) = prices.as_ref().filter(|prices| prices.bound() > 0.0) {
                        tree.testify(subproblem, prices, Effort::Visits);
                        return Err(End::Closed);
                    }
                    let helpful = prices.into_iter().flat_map(|prices| prices.attractive);
                    let by_cost = helpful.map(|(edge, _)| (edge, edge.cost(tree.graph))).collect();
                    if self.add_edges(subproblem, by_cost) {
                        continue;
                    }
                }
                Ending::OutOfIterations | Ending::Failed => {}
            }
            if std::mem::replace(&mut has_failed, true) {
                return Err(End::Failed);
            }
            afresh = true;
        }
        Err(End::Interrupted)
    }

    /// Sharpens the subproblem by the LP's duals, and adds the absent edges that they favour. Says
    /// whether the LP changed.
    fn price(&mut self, subproblem: &mut Subproblem, last: bool) -> Result<bool, End> {
        let Self { tree, relaxation, statistics, thread, deduced_at, .. } = self;
        let (cost, bound) = (tree.frontier.cost(), subproblem.bound);
        let alive =
            subproblem.restrictions.visits.iter().filter(|&&visit| visit != Some(false)).count();
        let Deductions { attractive, settled, is_narrower } =
            timed(&mut statistics.seconds.pricing, || {
                let deductions = deduce(tree, subproblem, relaxation, last, deduced_at)?;
                let Subproblem { restrictions, candidates, .. } = &*subproblem;
                let spare = SPARE_EDGES_PER_NODE * alive;
                subproblem.start = Arc::new(relaxation.warm_start(restrictions, candidates, spare));
                Ok(deductions)
            })?;
        tree.frontier.update(*thread, subproblem.clone());

        let misscaled = relaxation.scale().tour_cost > WORST_SCALE * cost;
        let crowded =
            relaxation.edge_count() as f64 > CROWDED * subproblem.start.edges.len() as f64;
        let is_lost = |(edge, _): &(Edge, f64)| subproblem.candidates.binary_search(edge).is_err();
        let is_changed = misscaled || (is_narrower && relaxation.point().edges.iter().any(is_lost));
        if misscaled {
            self.load(subproblem)?;
        } else {
            if is_narrower {
                relaxation.bar_others(&subproblem.candidates);
            }
            relaxation.settle_visits(&subproblem.restrictions, &settled);
            if crowded && subproblem.bound > bound && !last {
                relaxation.keep_edges(&subproblem.start.edges);
            }
        }
        Ok(self.add_edges(subproblem, attractive) || is_changed)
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
