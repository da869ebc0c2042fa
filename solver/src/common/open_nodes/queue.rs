//! Node selection: best bound first, and depth first when memory runs short.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// When the waiting nodes hold this many bytes, the search goes depth first, which adds hardly any.
const MOST_BYTES: usize = 600 << 20;

/// A node of a branch-and-bound tree: a set of tours still to be searched.
pub trait TreeNode: Clone {
    /// A lower bound on those of its tours that beat the incumbent.
    fn bound(&self) -> f64;

    fn depth(&self) -> u32;

    /// Whether it has been taken before, and was put back to wait.
    fn is_postponed(&self) -> bool {
        false
    }

    /// About how much memory it holds.
    fn bytes(&self) -> usize;
}

/// Every node that may still hold a better tour.
pub struct Queue<Node> {
    best_first: BinaryHeap<Ranked<Node>>,
    /// The memory that the nodes in `best_first` hold.
    bytes: usize,
    /// While `bytes` is at least this, new nodes are taken depth first.
    pub most_bytes: usize,
    /// A stack, with the least bound of each node and those below it.
    depth_first: Vec<(Node, f64)>,
    /// What each thread is working on.
    in_progress: Vec<Option<Node>>,
    /// Nodes on which the work failed. They keep their bounds for ever.
    abandoned: Vec<Node>,
    /// Whether it hands out no more nodes.
    pub is_draining: bool,
}

impl<Node: TreeNode> Queue<Node> {
    pub fn new(threads: usize, root: Node) -> Self {
        let ((best_first, abandoned), bound) = (Default::default(), root.bound());
        Self {
            best_first,
            bytes: 0,
            most_bytes: MOST_BYTES,
            depth_first: vec![(root, bound)],
            in_progress: vec![None; threads],
            abandoned,
            is_draining: false,
        }
    }

    /// Puts other nodes in the place of the root, before any work.
    pub fn replace(&mut self, nodes: impl IntoIterator<Item = Node>) {
        self.depth_first.clear();
        nodes.into_iter().for_each(|node| self.push(node));
    }

    fn push(&mut self, node: Node) {
        if self.bytes < self.most_bytes {
            self.bytes += node.bytes();
            self.best_first.push(Ranked(node));
        } else {
            let least = self.depth_first.last().map_or(node.bound(), |it| node.bound().min(it.1));
            self.depth_first.push((node, least));
        }
    }

    fn pop(&mut self) -> Option<Node> {
        self.depth_first.pop().map(|(node, _)| node).or_else(|| {
            let Ranked(node) = self.best_first.pop()?;
            self.bytes -= node.bytes();
            Some(node)
        })
    }

    /// Gives `thread` the next node, dropping those whose bounds are above `cutoff`.
    pub fn take(&mut self, thread: usize, cutoff: f64) -> Option<Node> {
        if self.is_draining {
            return None;
        }
        let next = std::iter::from_fn(|| self.pop()).find(|node| node.bound() <= cutoff);
        self.in_progress[thread].clone_from(&next);
        next
    }

    /// Stores the current state of the node of `thread`.
    pub fn update(&mut self, thread: usize, node: Node) {
        self.in_progress[thread] = Some(node);
    }

    /// Replaces the node of `thread` by those that hold its remaining tours.
    pub fn finish(&mut self, thread: usize, remaining: impl IntoIterator<Item = Node>) {
        remaining.into_iter().for_each(|node| self.push(node));
        self.in_progress[thread] = None;
    }

    pub fn abandon(&mut self, thread: usize) {
        self.abandoned.extend(self.in_progress[thread].take());
    }

    /// How many threads have no node, and would find none.
    pub fn idle_threads(&self) -> usize {
        let free = self.in_progress.iter().filter(|node| node.is_none()).count();
        free.saturating_sub(if self.is_draining { 0 } else { self.waiting() })
    }

    pub fn failures(&self) -> usize {
        self.abandoned.len()
    }

    /// How many nodes wait for a thread.
    pub fn waiting(&self) -> usize {
        self.best_first.len() + self.depth_first.len()
    }

    /// How many nodes wait or are in progress.
    pub fn len(&self) -> usize {
        self.waiting() + self.in_progress.iter().flatten().count()
    }

    /// Whether nothing is in progress, and nothing more will be.
    pub fn is_exhausted(&self) -> bool {
        (self.is_draining || self.waiting() == 0) && self.in_progress.iter().all(Option::is_none)
    }

    /// Takes out the waiting nodes whose bounds are at most `cutoff`, and drops the others.
    pub fn take_all(&mut self, cutoff: f64) -> Vec<Node> {
        std::iter::from_fn(|| self.pop()).filter(|node| node.bound() <= cutoff).collect()
    }

    /// The least bound of all nodes; infinite when there are none.
    pub fn bound(&self) -> f64 {
        let best = self.best_first.peek().map(|ranked| &ranked.0);
        let of_stack = self.depth_first.last().map_or(f64::INFINITY, |&(_, least)| least);
        self.taken().chain(best).map(TreeNode::bound).fold(of_stack, f64::min)
    }

    /// The least bound of the waiting nodes, unless the search goes depth first.
    pub fn next_best_bound(&self) -> Option<f64> {
        let is_best_first = self.depth_first.is_empty() && self.bytes < self.most_bytes;
        self.best_first.peek().filter(|_| is_best_first).map(|ranked| ranked.0.bound())
    }

    pub fn all(&self) -> impl Iterator<Item = &Node> {
        let stacked = self.depth_first.iter().map(|(node, _)| node);
        stacked.chain(self.taken()).chain(self.best_first.iter().map(|ranked| &ranked.0))
    }

    fn taken(&self) -> impl Iterator<Item = &Node> {
        self.in_progress.iter().flatten().chain(&self.abandoned)
    }
}

/// The least bound comes first, and among equals the deepest, which is nearest to a tour.
struct Ranked<Node>(Node);

impl<Node: TreeNode> Ord for Ranked<Node> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound().total_cmp(&self.0.bound()).then(self.0.depth().cmp(&other.0.depth()))
    }
}

impl<Node: TreeNode> PartialOrd for Ranked<Node> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Node: TreeNode> PartialEq for Ranked<Node> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Node: TreeNode> Eq for Ranked<Node> {}
