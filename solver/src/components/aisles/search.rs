//! Branch-and-bound for a warehouse, with Lagrangian bounds.

use std::collections::HashMap;

use ftsp_model::{Front, TreeStatistics};

use super::branching::PseudoCosts;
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
const BELOW_ROOT: (usize, f64) = (6, 0.1);
/// With more steps, the weights of the mean walk could overflow.
const MOST_STEPS: usize = 1_000;
/// Steps aim this share above the incumbent's cost, or they would never pass it.
const OVERSHOOT: f64 = 0.01;
/// A node is bounded again if the disjunctions that it has fixed move its mean walk by this much.
const WORTH_ANOTHER_ASCENT: f64 = 1.0;
/// Dives make up to this many sweeps for each one of the tree.
const DIVING_SHARE: f64 = 0.3;
/// A step of a dive fixes the sites that the mean walk passes at least `SURE` of the time, and those
/// that come within `NEAR` of the likeliest other one.
const SURE: f64 = 0.9;
const NEAR: f64 = 0.7;

/// The state that the threads of one search share.
pub struct Search<'a> {
    pub open_nodes: OpenNodes<'a, Node>,
    problem: &'a Problem<'a>,
    grid: Grid,
    states: States,
    saver: Saver,
    pseudo_costs: PseudoCosts,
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
        let (states, pseudo_costs) = (States::new(&grid), PseudoCosts::new(&grid));
        Some(Self { open_nodes, problem, grid, states, saver: Saver::default(), pseudo_costs })
    }

    pub fn save_if_due(&self) {
        self.saver.save_if_due(
            self.open_nodes.run,
            KIND,
            || self.open_nodes.nodes(),
            |nodes| nodes,
        );
    }
}

/// One thread's part in the search.
pub struct SweepSolver<'a> {
    search: &'a Search<'a>,
    thread: usize,
    sweep: Sweep<'a>,
    /// The sweeps that this thread has made, and how many of those were in dives.
    sweeps: u64,
    sweeps_in_dives: u64,
    pub statistics: TreeStatistics,
}

impl<'a> SweepSolver<'a> {
    pub fn new(search: &'a Search<'a>, thread: usize) -> Self {
        let sweep = Sweep::new(&search.grid, &search.states);
        let statistics = TreeStatistics::default();
        Self { search, thread, sweep, sweeps: 0, sweeps_in_dives: 0, statistics }
    }

    /// Solves the next node, if there is one. Returns the mean visits of its walks, which are empty
    /// unless it was split.
    pub fn step(&mut self) -> Option<Vec<f64>> {
        let Search { open_nodes, grid, pseudo_costs, .. } = self.search;
        let mut node = open_nodes.take(self.thread)?;
        let result = self
            .tighten(&mut node, |node, prizes| certificate::bound(open_nodes.run, node, prizes));
        if node.depth == 0 && matches!(result, Ok(_) | Err(NodeEnd::Pruned)) {
            let bound = if result.is_ok() { node.bound } else { f64::INFINITY };
            self.statistics.root_bound =
                Some(open_nodes.precision.lower_bound(bound, open_nodes.upper_bound()));
        }
        let visits = result
            .as_ref()
            .map_or(Vec::new(), |(_, disjunctions)| self.visits(&node, disjunctions));
        let dive = result
            .as_ref()
            .ok()
            .filter(|_| self.is_dive_due())
            .map(|(_, open)| (node.clone(), open.clone()));
        let disjunction = result.and_then(|(length, disjunctions)| {
            let gap = grid.length(open_nodes.upper_bound()) - length;
            Ok((
                pseudo_costs.choose(grid, &node, gap, &disjunctions).ok_or(NodeEnd::Failed)?,
                length,
            ))
        });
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
        drop(writer);
        if let Some((node, disjunctions)) = dive {
            self.dive(node, disjunctions);
        }
        Some(visits)
    }

    fn is_dive_due(&self) -> bool {
        (self.sweeps_in_dives as f64) < DIVING_SHARE * (self.sweeps - self.sweeps_in_dives) as f64
    }

    /// A diving heuristic: fixes the likeliest sites of the mean walk and bounds again, until the
    /// node is pruned. It is no part of the proof.
    fn dive(&mut self, mut node: Node, mut disjunctions: Vec<(Disjunction, f64)>) {
        let before = self.sweeps;
        node.depth += 1;
        loop {
            disjunctions.retain(|&(it, share)| matches!(it, Disjunction::Pass(_)) && share > 0.0);
            let shares = disjunctions.iter().map(|&(_, share)| share);
            let least = NEAR * shares.filter(|&share| share < SURE).fold(0.0, f64::max);
            for &(site, _) in disjunctions.iter().filter(|&&(_, share)| share >= least) {
                node.branch(site, true);
            }
            let goes_on = !disjunctions.is_empty() && !self.search.open_nodes.run.should_stop();
            match goes_on.then(|| self.tighten(&mut node, |_, _| ())) {
                Some(Ok((_, open))) => disjunctions = open,
                _ => break,
            }
        }
        self.sweeps_in_dives += self.sweeps - before;
    }

    /// Raises the bound and fixes disjunctions while that pays. Returns the bound, as a length, and
    /// the open disjunctions with their values in the mean walk. `record` is shown the prizes of
    /// each bound.
    fn tighten(
        &mut self,
        node: &mut Node,
        record: impl Fn(&Node, &[i64]),
    ) -> Result<(i64, Vec<(Disjunction, f64)>), NodeEnd> {
        let Search { open_nodes, grid, pseudo_costs, .. } = self.search;
        let mut origin = node.origin.take();
        loop {
            let Some(table) = Table::new(grid, node) else {
                record(node, &vec![0; grid.demands.len()]);
                return Err(NodeEnd::Pruned);
            };
            let mut volume = VolumeAlgorithm::new(grid, node, &table);
            let ended = self.ascend(&mut volume, &table, node.depth);
            if let Some((disjunction, up, moved, before)) = origin.take() {
                let gain = volume.length.min(grid.length(open_nodes.upper_bound())) - before;
                pseudo_costs.learn(disjunction.number(grid), up, moved, gain);
            }
            record(node, &volume.prizes);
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
            self.sweeps += 1;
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
