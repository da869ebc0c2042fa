//! The tree of a warehouse, and a thread's work on its nodes.

use std::collections::HashMap;

use ftsp_model::{Front, TreeStatistics};
use parking_lot::Mutex;

use super::ascent::Ascent;
use super::grid::Grid;
use super::node::{Node, Question};
use super::states::States;
use super::sweep::Sweep;
use super::table::Table;
use super::walk::{tour, tours_within_segments};
use super::witness;
use crate::common::checkpoint::Checkpoint;
use crate::common::frontier::{End, Frontier, Saver, restore};
use crate::common::graph::Graph;
use crate::common::run::Run;

/// Names these nodes in a checkpoint.
const KIND: &str = "aisles";
/// The steps over which an ascent is judged, and the share of the gap that they must close.
const AT_ROOT: (usize, f64) = (50, 0.01);
const BELOW_ROOT: (usize, f64) = (15, 0.1);
/// With more, the weights of the mean walk could overflow.
const MOST_STEPS: usize = 1_000;
/// Steps aim this share above the best tour's cost, or they would never pass it.
const OVERSHOOT: f64 = 0.01;
/// A node is bounded again if the questions that it has settled move its mean walk by this much.
const WORTH_ANOTHER_ASCENT: f64 = 1.0;
/// The gains, in gaps, that an untried question is guessed to bring, and the trials that this is worth.
/// A mean walk that mixes long and short spans has the weakest bound, so spans come first.
const SPAN_GAIN: f64 = 2.0;
const SITE_GAIN: f64 = 0.5;
const GUESS_WEIGHT: f64 = 0.3;
/// The mean walk is inexact, so a move and a gain count as at least this much.
const LEAST_MOVE: f64 = 0.1;
const LEAST_GAIN: f64 = 1e-3;

/// What the threads share.
pub struct Search<'a> {
    pub frontier: Frontier<'a, Node>,
    graph: &'a Graph<'a>,
    grid: Grid,
    states: States,
    saver: Saver,
    /// For each question and answer, the sum of the gains for each unit moved, and their number.
    gains: Mutex<HashMap<(Question, bool), (f64, f64)>>,
}

impl<'a> Search<'a> {
    /// `None` if the grid is too coarse to rule out the walks within one segment.
    pub fn new(
        run: &'a Run<'a>,
        graph: &'a Graph<'a>,
        grid: Grid,
        threads: usize,
        checkpoint: Option<&Checkpoint>,
    ) -> Option<Self> {
        let mut shortest = i64::MAX;
        for (nodes, length) in tours_within_segments(&grid) {
            run.offer_nodes(nodes, Front::Tree);
            shortest = shortest.min(length);
        }
        let precision = grid.precision(graph, run.cost());
        let mut frontier = Frontier::new(run, precision, threads, Node::root(&grid));
        (shortest > grid.length(frontier.cutoff())).then_some(())?;
        let fits = |nodes: &Vec<Node>| nodes.iter().all(|node| node.fits(&grid));
        match checkpoint.and_then(|checkpoint| restore(run, KIND, checkpoint, fits)) {
            Some(nodes) => frontier.resume(nodes),
            None => run.pen().into_iter().for_each(|mut pen| witness::floor(&mut pen, &grid)),
        }
        let (states, saver, gains) =
            (States::new(grid.cross_aisles.len()), Saver::default(), Mutex::default());
        Some(Self { frontier, graph, grid, states, saver, gains })
    }

    pub fn save_if_due(&self) {
        self.saver.save_if_due(self.frontier.run, KIND, || self.frontier.nodes());
    }
}

/// One thread's part in the search.
pub struct Picker<'a> {
    search: &'a Search<'a>,
    thread: usize,
    sweep: Sweep<'a>,
    pub statistics: TreeStatistics,
}

impl<'a> Picker<'a> {
    pub fn new(search: &'a Search<'a>, thread: usize) -> Self {
        let sweep = Sweep::new(&search.grid, &search.states);
        Self { search, thread, sweep, statistics: TreeStatistics::default() }
    }

    /// Works on the next node, if there is one, and returns the mean visits of its walks if it is split.
    pub fn step(&mut self) -> Option<Vec<f64>> {
        let Search { frontier, grid, .. } = self.search;
        let mut node = frontier.take(self.thread)?;
        let result = self.tighten(&mut node);
        if node.depth == 0 && matches!(result, Ok(_) | Err(End::Closed)) {
            let bound = if result.is_ok() { node.bound } else { f64::INFINITY };
            self.statistics.root_bound =
                Some(frontier.precision.lower_bound(bound, frontier.cost()));
        }
        let visits =
            result.as_ref().map_or(Vec::new(), |(_, questions)| self.visits(&node, questions));
        let question =
            result.and_then(|(length, questions)| Ok((self.choose(length, &questions)?, length)));
        let mut pen = frontier.run.pen();
        let children = question.map(|((question, share), length)| {
            let first = pen.as_mut().map_or(0, |pen| witness::split(pen, grid, &node, question));
            let child = |answer: bool| {
                let origin = Some((question, answer, (f64::from(answer) - share).abs(), length));
                let case = first + u64::from(answer);
                let mut child = Node { depth: node.depth + 1, case, origin, ..node.clone() };
                child.answer(question, answer);
                child
            };
            [false, true].map(child).into()
        });
        frontier.finish(self.thread, node, children);
        Some(visits)
    }

    /// Raises the bound and settles questions while that pays. Returns the bound, as a length, and the
    /// open questions with their mean answers.
    fn tighten(&mut self, node: &mut Node) -> Result<(i64, Vec<(Question, f64)>), End> {
        let Search { frontier, grid, .. } = self.search;
        let mut origin = node.origin.take();
        loop {
            let Some(table) = Table::new(grid, node) else {
                witness::bound(frontier.run, node, &vec![0; grid.demands.len()]);
                return Err(End::Closed);
            };
            let mut ascent = Ascent::new(grid, node, &table);
            let ended = self.climb(&mut ascent, &table, node.depth);
            if let Some((question, answer, moved, before)) = origin.take() {
                let gain = (ascent.length.min(grid.length(frontier.cost())) - before).max(0) as f64;
                let mut gains = self.search.gains.lock();
                let known = gains.entry((question, answer)).or_default();
                *known = (known.0 + gain / moved.max(LEAST_MOVE), known.1 + 1.0);
            }
            witness::bound(frontier.run, node, &ascent.prizes);
            ended?;
            let (length, mut questions, prizes) =
                (ascent.length, ascent.questions(), ascent.prizes);
            self.sweep.run(node, &table, &prizes);
            let (most, mut moved) = (grid.length(frontier.cutoff()), 0.0);
            let mut settled = HashMap::new();
            for (question, [no, yes]) in self.sweep.bounds(node, &table) {
                if no.max(yes) > most {
                    node.answer(question, no > most);
                    settled.insert(question, no > most);
                }
            }
            questions.retain(|(question, share)| {
                let answer = settled.get(question);
                moved += answer.map_or(0.0, |&answer| (f64::from(answer) - share).abs());
                answer.is_none()
            });
            node.prizes = prizes;
            node.bound = node.bound.max(frontier.precision.tighten(grid.bound(length)));
            if settled.is_empty() || (moved < WORTH_ANOTHER_ASCENT && !questions.is_empty()) {
                return Ok((length, questions));
            }
        }
    }

    fn climb(&mut self, ascent: &mut Ascent, table: &Table, depth: u32) -> Result<(), End> {
        let Search { frontier, grid, .. } = self.search;
        let (window, share) = if depth == 0 { AT_ROOT } else { BELOW_ROOT };
        let mut earlier = i64::MIN;
        for step in 1..=MOST_STEPS {
            let (cost, most) = (grid.length(frontier.cost()), grid.length(frontier.cutoff()));
            let target = cost.saturating_add((cost as f64 * OVERSHOOT) as i64);
            if ascent.step(&mut self.sweep, target) && ascent.walk.length(grid, table) <= most {
                let nodes = tour(grid, ascent.walk.sites(grid, table));
                nodes.map(|nodes| frontier.run.offer_nodes(nodes, Front::Tree));
            }
            if ascent.length > grid.length(frontier.cutoff()) {
                return Err(End::Closed);
            }
            if step % window == 0 {
                if frontier.run.should_stop() {
                    return Err(End::Interrupted);
                }
                if (ascent.length as f64 - earlier as f64) < share * (most - ascent.length) as f64 {
                    break;
                }
                earlier = ascent.length;
            }
            if table.visits.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// The question to split by, with its mean answer.
    fn choose(&self, length: i64, questions: &[(Question, f64)]) -> Result<(Question, f64), End> {
        let Search { frontier, grid, gains, .. } = self.search;
        let gains = gains.lock();
        let gap = (grid.length(frontier.cost()) - length) as f64;
        let score = |&(question, share): &(Question, f64)| {
            let guess =
                gap * if matches!(question, Question::Pass(_)) { SITE_GAIN } else { SPAN_GAIN };
            let gain = |answer, moved: f64| {
                let (sum, count) = gains.get(&(question, answer)).copied().unwrap_or_default();
                (moved * (sum + GUESS_WEIGHT * guess) / (count + GUESS_WEIGHT))
                    .max(LEAST_GAIN * gap)
            };
            gain(false, share) * gain(true, 1.0 - share)
        };
        questions.iter().copied().max_by(|a, b| score(a).total_cmp(&score(b))).ok_or(End::Failed)
    }

    fn visits(&self, node: &Node, questions: &[(Question, f64)]) -> Vec<f64> {
        let mut shares =
            Vec::from_iter(node.passes.iter().map(|&passes| f64::from(passes == Some(true))));
        for &(question, share) in questions {
            if let Question::Pass(site) = question {
                shares[site] = share;
            }
        }
        let mut visits = vec![0.0; self.search.graph.nodes];
        for (site, share) in self.search.grid.sites.iter().zip(shares) {
            site.nodes.iter().for_each(|&node| visits[node] = share);
        }
        visits
    }
}
