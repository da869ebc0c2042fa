//! The open nodes of a branch-and-bound tree, and the global lower bound that they give.

mod queue;
mod saver;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ftsp_model::TreeStatistics;
use parking_lot::Mutex;
pub use queue::TreeNode;
pub use saver::{Saver, restore};

use self::queue::Queue;
use crate::common::precision::Precision;
use crate::common::problem::Problem;
use crate::common::run::Run;

/// Why work on a node ended without a split.
pub enum NodeEnd {
    /// The node holds no tour that beats the incumbent.
    Pruned,
    /// The node waits again, behind those with lower bounds.
    Postponed,
    Interrupted,
    Failed,
}

/// The open nodes, shared by the threads of one search. They start with a root, because having none
/// left is taken as a proof.
pub struct OpenNodes<'a, Node> {
    pub run: &'a Run<'a>,
    pub precision: Precision,
    /// Tours that cost this much or more are not sought, even if the incumbent costs more.
    pub objective_limit: f64,
    queue: Mutex<Queue<Node>>,
    taken: AtomicU64,
}

impl<'a, Node: TreeNode> OpenNodes<'a, Node> {
    pub fn new(run: &'a Run<'a>, precision: Precision, threads: usize, root: Node) -> Self {
        let queue = Mutex::new(Queue::new(threads, root));
        Self { run, precision, objective_limit: f64::INFINITY, queue, taken: AtomicU64::new(0) }
    }

    /// Switches to depth-first search, which finds tours sooner and raises the bound later.
    pub fn go_depth_first(&mut self) {
        self.queue.get_mut().most_bytes = 0;
    }

    /// The cost to beat: the incumbent's, or the objective limit if that is lower.
    pub fn upper_bound(&self) -> f64 {
        self.run.incumbent_cost().min(self.objective_limit)
    }

    /// A node whose bound is above this holds no better tour.
    pub fn cutoff(&self) -> f64 {
        self.precision.cutoff(self.upper_bound())
    }

    /// The next node for `thread`, which must [`finish`](Self::finish) it.
    pub fn take(&self, thread: usize) -> Option<Node> {
        let mut queue = self.queue.lock();
        let node = queue.take(thread, self.cutoff());
        self.run.idle.set_count(queue.idle_threads());
        drop(queue);
        match &node {
            Some(node) => drop(self.taken.fetch_add((!node.is_postponed()).into(), Relaxed)),
            None => self.report(),
        }
        node
    }

    /// Stores the current state of the `node` of `thread`, so that its bound counts and a
    /// checkpoint has it.
    pub fn update(&self, thread: usize, node: Node) {
        self.queue.lock().update(thread, node);
        self.report();
    }

    /// Replaces the `node` of `thread` by those that hold its remaining tours.
    pub fn finish(&self, thread: usize, node: Node, children: Result<Vec<Node>, NodeEnd>) {
        let mut queue = self.queue.lock();
        match children {
            Ok(children) => queue.finish(thread, children),
            Err(NodeEnd::Pruned) => queue.finish(thread, []),
            Err(NodeEnd::Postponed | NodeEnd::Interrupted) => queue.finish(thread, [node]),
            Err(NodeEnd::Failed) => queue.abandon(thread),
        }
        let has_spare_nodes = queue.waiting() > 1;
        drop(queue);
        self.report();
        if has_spare_nodes {
            self.run.idle.wake();
        }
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

    /// The least bound of the waiting nodes, if there are any and they are taken in that order.
    pub fn next_best_bound(&self) -> Option<f64> {
        self.queue.lock().next_best_bound()
    }

    /// How many nodes wait or are in progress.
    pub fn len(&self) -> usize {
        self.queue.lock().len()
    }

    /// Ends the search once the nodes in progress are finished.
    pub fn drain(&self) {
        self.queue.lock().is_draining = true;
    }

    pub fn is_draining(&self) -> bool {
        self.queue.lock().is_draining
    }

    /// Takes out the nodes that are left when the threads have stopped. The bound is then no longer
    /// that of the run, and must not be reported.
    pub fn take_all(&mut self) -> Vec<Node> {
        let cutoff = self.cutoff();
        self.queue.get_mut().take_all(cutoff)
    }

    /// The global lower bound.
    pub fn lower_bound(&self) -> f64 {
        let bound = self.queue.lock().bound();
        self.precision.lower_bound(bound, self.upper_bound())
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
        let (bound, cost) = (self.queue.lock().bound(), self.upper_bound());
        report(self.run, self.precision, bound, cost);
    }
}

/// Tells the run that no tour cheaper than `cost` is below `bound`. If that leaves no such tour,
/// the run ends with a proof.
pub fn report(run: &Run, precision: Precision, bound: f64, cost: f64) {
    run.raise_lower_bound(precision.lower_bound(bound, cost));
    if bound > precision.cutoff(cost) {
        run.conclude(cost);
    }
}

/// The same for a dynamic program, which began when the incumbent cost `most`.
pub fn report_without_a_tree(
    run: &Run,
    problem: &Problem,
    bound: f64,
    most: f64,
) -> TreeStatistics {
    let nodes = problem.nodes;
    let costs = (0..nodes * nodes).map(|leg| problem.cost(leg / nodes, leg % nodes));
    let precision = Precision::of(costs.filter(|&leg| leg <= most), most);
    let (bound, cost) = (precision.tighten(bound), run.incumbent_cost());
    report(run, precision, bound, cost);
    let mut statistics = TreeStatistics::default();
    (statistics.nodes, statistics.root_bound) = (1, Some(precision.lower_bound(bound, cost)));
    statistics
}
