//! What the threads of one branch-and-cut search share.

use parking_lot::Mutex;

use super::board::Board;
use super::cut_pool::CutPool;
use super::pseudo_costs::PseudoCosts;
use super::subproblem::Subproblem;
use super::witness::{Effort, Witnesses};
use crate::common::frontier::Frontier;
use crate::common::frontier::precision::Precision;
use crate::common::graph::Graph;
use crate::common::run::Run;
use crate::components::engine::pricing::Prices;
use crate::components::engine::separation::Separators;

/// A wider gap than this share of the bound means a poor tour, more often than a poor bound.
const WIDEST_LIKELY_GAP: f64 = 0.03;

/// A search for a tour that beats the run's best. Tours must have at least three nodes.
pub struct Tree<'a> {
    pub run: &'a Run<'a>,
    pub graph: &'a Graph<'a>,
    pub separators: Separators,
    /// Whether it only looks for tours: it then forces the heaviest edges in turn, and tries nothing.
    pub dives: bool,
    pub frontier: Frontier<'a, Subproblem>,
    pub cut_pool: Mutex<CutPool>,
    /// What questions gained in the first heat of branching, and in rehearsals.
    pub trials: Mutex<PseudoCosts>,
    pub rehearsals: Mutex<PseudoCosts>,
    pub board: Mutex<Board>,
    /// Locked only by the thread that has the certificate's pen.
    pub witnesses: Mutex<Witnesses>,
}

impl<'a> Tree<'a> {
    /// A tree whose root holds all tours.
    pub fn new(
        run: &'a Run<'a>,
        graph: &'a Graph<'a>,
        separators: Separators,
        threads: usize,
    ) -> Self {
        let tour = run.tour();
        let root = Subproblem::root(graph, &tour);
        let precision =
            Precision::of(root.candidates.iter().map(|edge| edge.cost(graph)), tour.cost());
        let frontier = Frontier::new(run, precision, threads, root);
        let (cut_pool, trials, rehearsals, board, witnesses) = Default::default();
        Self {
            run,
            graph,
            separators,
            dives: false,
            frontier,
            cut_pool,
            trials,
            rehearsals,
            board,
            witnesses,
        }
    }

    /// Writes what `prices` show of a subproblem into the certificate, if there is one.
    pub fn testify(&self, subproblem: &Subproblem, prices: &Prices, effort: Effort) {
        if let Some(mut pen) = self.run.pen() {
            self.witnesses.lock().bound(&mut pen, self.graph, subproblem, prices, effort);
        }
    }

    /// How far an LP's `objective` probably is from closing its subproblem.
    pub fn gap(&self, objective: f64) -> f64 {
        (self.frontier.cost() - objective).min(WIDEST_LIKELY_GAP * objective).max(f64::MIN_POSITIVE)
    }
}
