//! The cutting-plane loop: what one thread does with a subproblem (Algorithm 1).

use std::sync::Arc;
use std::time::Instant;

use ftsp_model::{Front, TreeStatistics};
use rand::rngs::SmallRng;

use super::branching::{BranchingRule, SolvedSubproblem, split_or_prune};
use super::certificate::Fixing;
use super::cut_generator::CutGenerator;
use super::lessons;
use super::plugins::Plugins;
use super::postponement;
use super::reduced_cost_fixing::{Fixings, LatestFixing, fix_by_reduced_costs};
use super::state::Tree;
use super::subproblem::Subproblem;
use super::tailing_off::{Progress, TailingOff, Threads};
use crate::common::open_nodes::NodeEnd;
use crate::components::branch_and_cut::lp::entering_edges;
use crate::components::branch_and_cut::lp::{LpStatus, Relaxation};
use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::pricing::BoundKind;

/// Pricing follows every solve while there are at most this many candidates for each edge in the
/// LP. With more, it costs more than a solve, and waits for `ROUNDS_BETWEEN_PRICINGS`.
const CHEAP_PRICING: usize = 30;
const ROUNDS_BETWEEN_PRICINGS: usize = 2;
/// When the LP has this many times the edges of its warm start, it drops the others.
const CROWDED: f64 = 1.5;
/// The LP's objective limit lies this share of the way from the cutoff to the incumbent's cost.
const OBJECTIVE_LIMIT_MARGIN: f64 = 0.1;
/// The LP is loaded again when the incumbent has become this many times cheaper than it was scaled
/// for.
const WORST_SCALE: f64 = 4.0;

/// A listener for the points of the LP, such as a primal heuristic.
pub trait Observer {
    /// Called for each point; `last` says that the subproblem is about to be split.
    fn observe(&mut self, point: &Point, last: bool);
}

/// One thread's part in the tree search.
pub struct NodeSolver<'a> {
    tree: &'a Tree<'a>,
    thread: usize,
    relaxation: Relaxation<'a>,
    cut_generator: CutGenerator<'a>,
    branching_rule: Box<dyn BranchingRule>,
    latest_fixing: LatestFixing,
    pub statistics: TreeStatistics,
}

impl<'a> NodeSolver<'a> {
    pub fn new(tree: &'a Tree<'a>, thread: usize, rng: SmallRng, plugins: Plugins) -> Self {
        let relaxation = Relaxation::new(tree.problem, plugins.lp_solver);
        Self {
            tree,
            thread,
            relaxation,
            cut_generator: CutGenerator::new(tree, Some(thread), plugins.separation, rng),
            branching_rule: plugins.branching_rule,
            latest_fixing: LatestFixing::default(),
            statistics: TreeStatistics::default(),
        }
    }

    /// Works on the next subproblem, or helps with another thread's. Returns whether there was
    /// work.
    pub fn step(&mut self, observer: &mut impl Observer) -> bool {
        let open_nodes = &self.tree.open_nodes;
        let Some(mut subproblem) = open_nodes.take(self.thread) else {
            return timed(&mut self.statistics.seconds.separation, || self.cut_generator.help());
        };
        lessons::learn(self.tree);
        let result = self.tighten(&mut subproblem, observer);
        if self.cut_generator.separation.fills_cut_pool {
            self.tree.cut_pool.lock().renew(&subproblem.start.cuts);
        }
        if subproblem.depth == 0 && matches!(result, Ok(_) | Err(NodeEnd::Pruned)) {
            let bound =
                open_nodes.precision.lower_bound(subproblem.bound, open_nodes.upper_bound());
            self.statistics.root_bound = Some(bound);
        }
        let disjunction = result.and_then(|point| {
            observer.observe(&point, true);
            lessons::learn(self.tree);
            let Self { tree, relaxation, statistics, cut_generator, branching_rule, .. } = self;
            let mut node = SolvedSubproblem {
                tree,
                subproblem: &subproblem,
                point: &point,
                relaxation,
                cut_generator,
            };
            timed(&mut statistics.seconds.branching, || {
                branching_rule.choose(&mut node).map_or_else(|| split_or_prune(&node), Ok)
            })
        });
        lessons::teach(self.tree);
        let mut writer = self.tree.run.writer();
        let children = disjunction.map(|disjunction| {
            let split = |writer| self.tree.records.lock().split(writer, &subproblem, &disjunction);
            let first = writer.as_mut().map_or(0, split);
            let child = |up| {
                let child = subproblem.child(&disjunction, up)?;
                Some(Subproblem { case: first + u64::from(up), ..child })
            };
            [false, true].into_iter().filter_map(child).collect()
        });

        open_nodes.finish(self.thread, subproblem, children);
        true
    }

    /// Adds cuts and edges until they no longer pay, and returns the point to branch on.
    fn tighten(
        &mut self,
        subproblem: &mut Subproblem,
        observer: &mut impl Observer,
    ) -> Result<Point, NodeEnd> {
        let tree = self.tree;
        let earlier = subproblem.objectives.take().unwrap_or_default();
        let mut tailing_off = TailingOff::new(subproblem.depth, tree.legs()).after(earlier);
        let mut unpriced_rounds = 0;
        self.cut_generator.reset_mean();
        self.load(subproblem)?;
        loop {
            self.solve(subproblem)?;
            let (point, objective) = (self.relaxation.point(), self.relaxation.objective());
            if let Some(tour) = point.as_tour(tree.problem) {
                tree.run.offer_nodes(tour, Front::Tree);
            }
            observer.observe(&point, false);
            self.branching_rule.observe(&point);

            let progress =
                tailing_off.judge(objective, tree.gap(objective), self.threads(objective));
            let is_far_ahead = postponement::is_far_ahead(tree, objective);
            let is_done = progress == Progress::Stalled
                || is_far_ahead
                || (subproblem.depth > 0 && !self.branching_rule.wants_cuts_below_root());
            let mut cuts = Vec::new();
            if point.is_whole() || (!is_done && objective <= tree.open_nodes.cutoff()) {
                cuts = timed(&mut self.statistics.seconds.separation, || {
                    self.cut_generator.cuts(
                        &self.relaxation,
                        &point,
                        &subproblem.restrictions,
                        progress == Progress::Slow,
                    )
                });
            }
            if tree.run.should_stop() {
                return Err(NodeEnd::Interrupted);
            }
            unpriced_rounds += 1;
            let cheap = subproblem.candidates.len() <= CHEAP_PRICING * self.relaxation.edge_count();
            if cuts.is_empty() || cheap || unpriced_rounds >= ROUNDS_BETWEEN_PRICINGS {
                unpriced_rounds = 0;
                let changed = self.price(subproblem, cuts.is_empty())?;
                if !changed
                    && cuts.is_empty()
                    && !self.relaxation.reduce_perturbation(tree.open_nodes.cutoff())
                {
                    if is_far_ahead && postponement::leads(tree, subproblem.bound) {
                        subproblem.objectives = Some(tailing_off.into_earlier_objectives());
                        return Err(NodeEnd::Postponed);
                    }
                    return Ok(point);
                }
            }
            // Dropping cuts only after progress rules out a cycle of equally good points.
            self.add_cuts(cuts, tailing_off.has_risen());
        }
    }

    /// Under a gap that may be wide, idle threads will soon have work, and count as busy.
    fn threads(&self, objective: f64) -> Threads {
        let (run, own) = (self.tree.run, self.tree.run.settings.threads);
        let idle = if self.tree.knows_gap(objective) { run.idle.count() } else { 0 };
        let busy = own.saturating_sub(idle).max(1);
        Threads {
            in_all: own * (1 + run.host.waiting_runs()),
            per_subproblem: own as f64 / busy as f64,
        }
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>, may_drop_others: bool) {
        for cut in &cuts {
            *self.statistics.cuts.entry(cut.kind.name().into()).or_default() += 1;
        }
        timed(&mut self.statistics.seconds.lp, || {
            if may_drop_others {
                self.relaxation.drop_aged_cuts(self.tree.run.parameters.lp_cut_age);
            }
            self.relaxation.add_cuts(cuts.into_iter().map(Arc::new));
        });
    }

    fn load(&mut self, subproblem: &Subproblem) -> Result<(), NodeEnd> {
        if subproblem.bound > self.tree.open_nodes.cutoff() {
            return Err(NodeEnd::Pruned);
        }
        timed(&mut self.statistics.seconds.lp, || self.tree.load(&mut self.relaxation, subproblem));
        Ok(())
    }

    /// Solves the LP to optimality. If it is infeasible or cut off, pricing adds the edges that
    /// could change that, until there are none. After a failure it is solved once more from the
    /// slack basis.
    fn solve(&mut self, subproblem: &mut Subproblem) -> Result<(), NodeEnd> {
        let (tree, stop) = (self.tree, || self.tree.run.should_stop());
        let (cost, cutoff) = (tree.open_nodes.upper_bound(), tree.open_nodes.cutoff());
        let mut objective_limit = cutoff + OBJECTIVE_LIMIT_MARGIN * (cost - cutoff);
        let (mut afresh, mut has_failed) = (false, false);
        while !stop() {
            let solve =
                || self.relaxation.solve(std::mem::take(&mut afresh), objective_limit, &stop);
            match timed(&mut self.statistics.seconds.lp, solve) {
                LpStatus::Optimal => return Ok(()),
                LpStatus::Interrupted => break,
                LpStatus::ObjectiveCutoff => {
                    // If these duals do not prune the node, the LP is solved to the end, since
                    // duals short of the optimum are poor guides.
                    self.price(subproblem, false)?;
                    objective_limit = f64::INFINITY;
                    continue;
                }
                LpStatus::Infeasible => {
                    let dual_bound = subproblem.dual_bound(
                        tree.problem,
                        &tree.run.idle,
                        &self.relaxation.ray(),
                        BoundKind::Farkas,
                    );
                    if let Some(dual_bound) =
                        dual_bound.as_ref().filter(|dual_bound| dual_bound.value() > 0.0)
                    {
                        tree.certify_bound(subproblem, dual_bound, Fixing::Visits);
                        return Err(NodeEnd::Pruned);
                    }
                    let helpful =
                        dual_bound.into_iter().flat_map(|dual_bound| dual_bound.attractive);
                    let by_cost =
                        helpful.map(|(edge, _)| (edge, edge.cost(tree.problem))).collect();
                    if self.add_edges(subproblem, by_cost) {
                        continue;
                    }
                }
                LpStatus::OutOfIterations | LpStatus::Failed => {}
            }
            if std::mem::replace(&mut has_failed, true) {
                return Err(NodeEnd::Failed);
            }
            afresh = true;
        }
        Err(NodeEnd::Interrupted)
    }

    /// Tightens the subproblem by the LP's duals, and adds the absent edges that they favour.
    /// Returns whether the LP changed.
    fn price(&mut self, subproblem: &mut Subproblem, last: bool) -> Result<bool, NodeEnd> {
        let Self { tree, relaxation, statistics, thread, latest_fixing, .. } = self;
        let (cost, bound) = (tree.open_nodes.upper_bound(), subproblem.bound);
        let alive =
            subproblem.restrictions.visits.iter().filter(|&&visit| visit != Some(false)).count();
        let Fixings { attractive, fixed, is_narrower } =
            timed(&mut statistics.seconds.pricing, || {
                let fixings =
                    fix_by_reduced_costs(tree, subproblem, relaxation, last, latest_fixing)?;
                let Subproblem { restrictions, candidates, .. } = &*subproblem;
                let spare = tree.run.parameters.lp_spare_edges * alive;
                subproblem.start = Arc::new(relaxation.warm_start(restrictions, candidates, spare));
                Ok(fixings)
            })?;
        tree.open_nodes.update(*thread, subproblem.clone());

        let misscaled = relaxation.scale().tour_cost > WORST_SCALE * cost;
        let crowded =
            relaxation.edge_count() as f64 > CROWDED * subproblem.start.edges.len() as f64;
        let is_lost = |(edge, _): &(Edge, f64)| subproblem.candidates.binary_search(edge).is_err();
        let is_changed = misscaled || (is_narrower && relaxation.point().edges.iter().any(is_lost));
        if misscaled {
            self.load(subproblem)?;
        } else {
            if is_narrower {
                relaxation.fix_others_to_zero(&subproblem.candidates);
            }
            relaxation.fix_visits(&subproblem.restrictions, &fixed);
            if crowded && subproblem.bound > bound && !last {
                relaxation.keep_edges(&subproblem.start.edges);
            }
        }
        Ok(self.add_edges(subproblem, attractive) || is_changed)
    }

    /// Adds some of the `edges` that the LP lacks, and returns whether there were any. It prefers those
    /// with a low number, which is the reduced cost, or the cost after an infeasible LP.
    fn add_edges(&mut self, subproblem: &Subproblem, mut edges: Vec<(Edge, f64)>) -> bool {
        edges.retain(|&(edge, _)| !self.relaxation.has_edge(edge));
        let edges = entering_edges::choose(self.tree.problem.nodes, edges);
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
