//! What the threads of one branch-and-cut search share.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::cut_pool::CutPool;
use super::pseudo_costs::PseudoCosts;
use super::queue::Queue;
use super::subproblem::Subproblem;
use crate::engine::model::precision::Precision;
use crate::engine::separation::Separators;
use crate::graph::Graph;
use crate::run::Run;

/// A wider gap than this share of the bound means a poor tour, more often than a poor bound.
const WIDEST_LIKELY_GAP: f64 = 0.03;

/// A search for a tour that beats the run's best. Tours must have at least three nodes.
pub struct Tree<'a> {
    pub run: &'a Run<'a>,
    pub graph: &'a Graph<'a>,
    pub separators: Separators,
    pub precision: Precision,
    /// Tours that cost this much or more are of no interest, even if the run has none better.
    pub ceiling: f64,
    pub queue: Mutex<Queue>,
    /// The number of subproblems taken up.
    pub nodes: AtomicU64,
    pub cut_pool: Mutex<CutPool>,
    pub pseudo_costs: Mutex<PseudoCosts>,
}

impl<'a> Tree<'a> {
    /// A tree whose root holds all tours. It is never without one: an empty queue is a proof.
    pub fn new(
        run: &'a Run<'a>,
        graph: &'a Graph<'a>,
        separators: Separators,
        threads: usize,
    ) -> Self {
        let root = Subproblem::root(graph, &run.tour());
        Self {
            run,
            graph,
            separators,
            precision: Precision::of(graph, &root.candidates),
            ceiling: f64::INFINITY,
            queue: Mutex::new(Queue::new(graph.nodes, threads, [root])),
            nodes: AtomicU64::new(0),
            cut_pool: Mutex::default(),
            pseudo_costs: Mutex::default(),
        }
    }

    /// The cost to beat.
    pub fn cost(&self) -> f64 {
        self.run.cost().min(self.ceiling)
    }

    /// A subproblem whose bound is above this holds no better tour.
    pub fn cutoff(&self) -> f64 {
        self.precision.cutoff(self.cost())
    }

    /// How far an LP's `objective` probably is from closing its subproblem.
    pub fn gap(&self, objective: f64) -> f64 {
        (self.cost() - objective).min(WIDEST_LIKELY_GAP * objective).max(f64::MIN_POSITIVE)
    }

    pub fn take(&self, thread: usize) -> Option<Subproblem> {
        let subproblem = self.queue.lock().take(thread, self.cutoff());
        self.nodes.fetch_add(subproblem.is_some().into(), Relaxed);
        subproblem
    }

    pub fn is_proved(&self) -> bool {
        self.queue.lock().bound() > self.cutoff()
    }

    /// Tells the run the bound of all open subproblems, and halts it once none can hold a better
    /// tour or none can be worked on.
    pub fn report(&self) {
        let (bound, exhausted) = {
            let queue = self.queue.lock();
            (queue.bound(), queue.is_exhausted())
        };
        let cost = self.cost();
        let proved = bound > self.precision.cutoff(cost);
        self.run.raise_lower_bound(if proved { cost } else { bound });
        if proved || exhausted {
            self.run.halt();
        }
    }
}
