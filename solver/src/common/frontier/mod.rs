//! The open nodes of a search for a tour that beats the run's best, and the bound that they give.

pub mod precision;
mod queue;
mod saver;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;
pub use queue::Open;
pub use saver::{Saver, restore};

use self::precision::Precision;
use self::queue::Queue;
use crate::common::run::Run;

/// Why work on a node ended without a split.
pub enum End {
    /// It holds no better tour.
    Closed,
    Interrupted,
    Failed,
}

/// What the threads of one search share. It is never without a root: an empty one is a proof.
pub struct Frontier<'a, Node> {
    pub run: &'a Run<'a>,
    pub precision: Precision,
    /// Tours that cost this much or more are of no interest, even if the run has none better.
    pub ceiling: f64,
    queue: Mutex<Queue<Node>>,
    taken: AtomicU64,
}

impl<'a, Node: Open> Frontier<'a, Node> {
    pub fn new(run: &'a Run<'a>, precision: Precision, threads: usize, root: Node) -> Self {
        let queue = Mutex::new(Queue::new(threads, root));
        Self { run, precision, ceiling: f64::INFINITY, queue, taken: AtomicU64::new(0) }
    }

    /// Has the last child of each node taken next, for tours soon and at the expense of the bound.
    pub fn go_depth_first(&mut self) {
        self.queue.get_mut().most_bytes = 0;
    }

    /// The cost to beat.
    pub fn cost(&self) -> f64 {
        self.run.cost().min(self.ceiling)
    }

    /// A node whose bound is above this holds no better tour.
    pub fn cutoff(&self) -> f64 {
        self.precision.cutoff(self.cost())
    }

    /// The next node for `thread`, which must [`finish`](Self::finish) it.
    pub fn take(&self, thread: usize) -> Option<Node> {
        let node = self.queue.lock().take(thread, self.cutoff());
        match node {
            Some(_) => drop(self.taken.fetch_add(1, Relaxed)),
            None => self.report(),
        }
        node
    }

    /// Notes how far `thread` has come with its node.
    pub fn update(&self, thread: usize, node: Node) {
        self.queue.lock().update(thread, node);
        self.report();
    }

    /// Replaces the `node` of `thread` by those that hold its remaining tours.
    pub fn finish(&self, thread: usize, node: Node, children: Result<Vec<Node>, End>) {
        let mut queue = self.queue.lock();
        match children {
            Ok(children) => queue.finish(thread, children),
            Err(End::Closed) => queue.finish(thread, []),
            Err(End::Interrupted) => queue.finish(thread, [node]),
            Err(End::Failed) => queue.abandon(thread),
        }
        drop(queue);
        self.report();
    }

    /// A copy of every node that is waiting, in progress or abandoned.
    pub fn nodes(&self) -> Vec<Node> {
        self.queue.lock().all().cloned().collect()
    }

    /// Puts the nodes of a checkpoint in the place of the root.
    pub fn resume(&mut self, nodes: impl IntoIterator<Item = Node>) {
        self.queue.get_mut().replace(nodes);
    }

    /// How many nodes have been taken up, and how many of them abandoned.
    pub fn counts(&self) -> (u64, u64) {
        (self.taken.load(Relaxed), self.queue.lock().failures() as u64)
    }

    /// Whether some thread has no node.
    pub fn is_short(&self) -> bool {
        self.queue.lock().is_short()
    }

    /// No tour costs less.
    pub fn lower_bound(&self) -> f64 {
        let bound = self.queue.lock().bound();
        self.precision.lower_bound(bound, self.cost())
    }

    pub fn is_proved(&self) -> bool {
        self.queue.lock().bound() > self.cutoff()
    }

    /// Whether more work on the nodes would gain nothing.
    pub fn is_over(&self) -> bool {
        self.run.should_stop() || self.queue.lock().is_exhausted()
    }

    /// Tells the run the bound of all open nodes, and halts it once none can hold a better tour.
    pub fn report(&self) {
        // The cost is read second, so that it is no worse than any tour that closed a node.
        let (bound, cost) = (self.queue.lock().bound(), self.cost());
        report(self.run, self.precision, bound, cost);
    }
}

/// Tells the run that no tour which beats `cost` is below `bound`, and halts it if that leaves none.
pub fn report(run: &Run, precision: Precision, bound: f64, cost: f64) {
    run.raise_lower_bound(precision.lower_bound(bound, cost));
    if bound > precision.cutoff(cost) {
        run.conclude(cost);
    }
}
