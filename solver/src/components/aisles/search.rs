//! Branch-and-bound for a warehouse, with Lagrangian bounds.

use std::collections::HashMap;

use ftsp_model::{Front, TreeStatistics};
use parking_lot::Mutex;

use super::certificate;
use super::grid::Grid;
use super::node::{Disjunction, Node};
use super::states::States;
use super::sweep::Sweep;
use super::table::Table;
use super::volume::VolumeAlgorithm;
use super::walk::{tour, tours_within_segments};
use crate::common::checkpoint::Checkpoint;
use crate::common::open_nodes::{NodeEnd, OpenNodes, Saver, restore};
use crate::common::problem::Problem;
use crate::common::run::Run;

/// Names these nodes in a checkpoint.
const KIND: &str = "aisles";
/// The volume algorithm stops when this many steps have closed less than this share of the gap.
const AT_ROOT: (usize, f64) = (50, 0.01);
const BELOW_ROOT: (usize, f64) = (15, 0.1);
/// With more steps, the weights of the mean walk could overflow.
const MOST_STEPS: usize = 1_000;
/// Steps aim this share above the incumbent's cost, or they would never pass it.
const OVERSHOOT: f64 = 0.01;
/// A node is bounded again if the disjunctions that it has fixed move its mean walk by this much.
const WORTH_ANOTHER_ASCENT: f64 = 1.0;
/// The first pseudo-costs of spans and of sites, as multiples of the gap, and the number of
/// observations that such a guess counts as. A mean walk that mixes long and short spans has the
/// weakest bound, so spans come first.
const SPAN_GAIN: f64 = 2.0;
const SITE_GAIN: f64 = 0.5;
const GUESS_WEIGHT: f64 = 0.3;
/// The mean walk is inexact, so a move and a gain count as at least this much.
const LEAST_MOVE: f64 = 0.1;
const LEAST_GAIN: f64 = 1e-3;

/// The state that the threads of one search share.
pub struct Search<'a> {
    pub open_nodes: OpenNodes<'a, Node>,
    problem: &'a Problem<'a>,
    grid: Grid,
    states: States,
    saver: Saver,
    /// The pseudo-costs: for each branch, the sum of its gains for each unit moved, and the number
    /// of those.
    gains: Mutex<HashMap<(Disjunction, bool), (f64, f64)>>,
}

impl<'a> Search<'a> {
    /// Starts a search, unless the grid is too coarse to rule out the walks within one segment.
    pub fn new(
        run: &'a Run<'a>,
        problem: &'a Problem<'a>,
        grid: Grid,
        threads: usize,
        checkpoint: Option<&Checkpoint>,
    ) -> Option<Self> {
        let mut shortest = i64::MAX;
        for (nodes, length) in tours_within_segments(&grid) {
            run.offer_nodes(nodes, Front::Tree);
            shortest = shortest.min(length);
        }
        let precision = grid.precision(problem, run.incumbent_cost());
        let mut open_nodes = OpenNodes::new(run, precision, threads, Node::root(&grid));
        (shortest > grid.length(open_nodes.cutoff())).then_some(())?;
        let fits = |nodes: &Vec<Node>| nodes.iter().all(|node| node.fits(&grid));
        match checkpoint.and_then(|checkpoint| restore(run, KIND, checkpoint, fits)) {
            Some(nodes) => open_nodes.resume(nodes),
            None => run
                .writer()
                .into_iter()
                .for_each(|mut writer| certificate::floor_plan(&mut writer, &grid)),
        }
        let (states, saver, gains) =
            (States::new(grid.cross_aisles.len()), Saver::default(), Mutex::default());
        Some(Self { open_nodes, problem, grid, states, saver, gains })
    }

    pub fn save_if_due(&self) {
        self.saver.save_if_due(self.open_nodes.run, KIND, || self.open_nodes.nodes());
    }
}

/// One thread's part in the search.
pub struct SweepSolver<'a> {
    search: &'a Search<'a>,
    thread: usize,
    sweep: Sweep<'a>,
    pub statistics: TreeStatistics,
}

impl<'a> SweepSolver<'a> {
    pub fn new(search: &'a Search<'a>, thread: usize) -> Self {
        let sweep = Sweep::new(&search.grid, &search.states);
        Self { search, thread, sweep, statistics: TreeStatistics::default() }
    }

    /// Solves the next node, if there is one. Returns the mean visits of its walks, which are empty
    /// unless it was split.
    pub fn step(&mut self) -> Option<Vec<f64>> {
        let Search { open_nodes, grid, .. } = self.search;
        let mut node = open_nodes.take(self.thread)?;
        let result = self.tighten(&mut node);
        if node.depth == 0 && matches!(result, Ok(_) | Err(NodeEnd::Pruned)) {
            let bound = if result.is_ok() { node.bound } else { f64::INFINITY };
            self.statistics.root_bound =
                Some(open_nodes.precision.lower_bound(bound, open_nodes.upper_bound()));
        }
        let visits = result
            .as_ref()
            .map_or(Vec::new(), |(_, disjunctions)| self.visits(&node, disjunctions));
        let disjunction = result
            .and_then(|(length, disjunctions)| Ok((self.choose(length, &disjunctions)?, length)));
        let mut writer = open_nodes.run.writer();
        let children = disjunction.map(|((disjunction, share), length)| {
            let first = writer
                .as_mut()
                .map_or(0, |writer| certificate::split(writer, grid, &node, disjunction));
            let child = |up: bool| {
                let origin = Some((disjunction, up, (f64::from(up) - share).abs(), length));
                let case = first + u64::from(up);
                let mut child = Node { depth: node.depth + 1, case, origin, ..node.clone() };
                child.branch(disjunction, up);
                child
            };
            [false, true].map(child).into()
        });
        open_nodes.finish(self.thread, node, children);
        Some(visits)
    }

    /// Raises the bound and fixes disjunctions while that pays. Returns the bound, as a length, and
    /// the open disjunctions with their values in the mean walk.
    fn tighten(&mut self, node: &mut Node) -> Result<(i64, Vec<(Disjunction, f64)>), NodeEnd> {
        let Search { open_nodes, grid, .. } = self.search;
        let mut origin = node.origin.take();
        loop {
            let Some(table) = Table::new(grid, node) else {
                certificate::bound(open_nodes.run, node, &vec![0; grid.demands.len()]);
                return Err(NodeEnd::Pruned);
            };
            let mut volume = VolumeAlgorithm::new(grid, node, &table);
            let ended = self.ascend(&mut volume, &table, node.depth);
            if let Some((disjunction, up, moved, before)) = origin.take() {
                let gain = (volume.length.min(grid.length(open_nodes.upper_bound())) - before)
                    .max(0) as f64;
                let mut gains = self.search.gains.lock();
                let known = gains.entry((disjunction, up)).or_default();
                *known = (known.0 + gain / moved.max(LEAST_MOVE), known.1 + 1.0);
            }
            certificate::bound(open_nodes.run, node, &volume.prizes);
            ended?;
            let (length, mut disjunctions, prizes) =
                (volume.length, volume.disjunctions(), volume.prizes);
            self.sweep.run(node, &table, &prizes);
            let (most, mut moved) = (grid.length(open_nodes.cutoff()), 0.0);
            let mut fixed = HashMap::new();
            for (disjunction, [if_down, if_up]) in self.sweep.bounds(node, &table) {
                if if_down.max(if_up) > most {
                    node.branch(disjunction, if_down > most);
                    fixed.insert(disjunction, if_down > most);
                }
            }
            disjunctions.retain(|(disjunction, share)| {
                let up = fixed.get(disjunction);
                moved += up.map_or(0.0, |&up| (f64::from(up) - share).abs());
                up.is_none()
            });
            node.prizes = prizes;
            node.bound = node.bound.max(open_nodes.precision.tighten(grid.bound(length)));
            if fixed.is_empty() || (moved < WORTH_ANOTHER_ASCENT && !disjunctions.is_empty()) {
                return Ok((length, disjunctions));
            }
        }
    }

    fn ascend(
        &mut self,
        volume: &mut VolumeAlgorithm,
        table: &Table,
        depth: u32,
    ) -> Result<(), NodeEnd> {
        let Search { open_nodes, grid, .. } = self.search;
        let (window, share) = if depth == 0 { AT_ROOT } else { BELOW_ROOT };
        let mut earlier = i64::MIN;
        for step in 1..=MOST_STEPS {
            let (cost, most) =
                (grid.length(open_nodes.upper_bound()), grid.length(open_nodes.cutoff()));
            let target = cost.saturating_add((cost as f64 * OVERSHOOT) as i64);
            if volume.step(&mut self.sweep, target) && volume.walk.length(grid, table) <= most {
                let nodes = tour(grid, volume.walk.sites(grid, table));
                nodes.map(|nodes| open_nodes.run.offer_nodes(nodes, Front::Tree));
            }
            if volume.length > grid.length(open_nodes.cutoff()) {
                return Err(NodeEnd::Pruned);
            }
            if step % window == 0 {
                if open_nodes.run.should_stop() {
                    return Err(NodeEnd::Interrupted);
                }
                if (volume.length as f64 - earlier as f64) < share * (most - volume.length) as f64 {
                    break;
                }
                earlier = volume.length;
            }
            if table.takings.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Pseudo-cost branching: returns the disjunction to split on, with its value in the mean walk.
    fn choose(
        &self,
        length: i64,
        disjunctions: &[(Disjunction, f64)],
    ) -> Result<(Disjunction, f64), NodeEnd> {
        let Search { open_nodes, grid, gains, .. } = self.search;
        let gains = gains.lock();
        let gap = (grid.length(open_nodes.upper_bound()) - length) as f64;
        let score = |&(disjunction, share): &(Disjunction, f64)| {
            let guess = gap
                * if matches!(disjunction, Disjunction::Pass(_)) { SITE_GAIN } else { SPAN_GAIN };
            let gain = |up, moved: f64| {
                let (sum, count) = gains.get(&(disjunction, up)).copied().unwrap_or_default();
                (moved * (sum + GUESS_WEIGHT * guess) / (count + GUESS_WEIGHT))
                    .max(LEAST_GAIN * gap)
            };
            gain(false, share) * gain(true, 1.0 - share)
        };
        disjunctions
            .iter()
            .copied()
            .max_by(|a, b| score(a).total_cmp(&score(b)))
            .ok_or(NodeEnd::Failed)
    }

    fn visits(&self, node: &Node, disjunctions: &[(Disjunction, f64)]) -> Vec<f64> {
        let mut shares =
            Vec::from_iter(node.passes.iter().map(|&passes| f64::from(passes == Some(true))));
        for &(disjunction, share) in disjunctions {
            if let Disjunction::Pass(site) = disjunction {
                shares[site] = share;
            }
        }
        let mut visits = vec![0.0; self.search.problem.nodes];
        for (site, share) in self.search.grid.sites.iter().zip(shares) {
            site.nodes.iter().for_each(|&node| visits[node] = share);
        }
        visits
    }
}
