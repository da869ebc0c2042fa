//! One parent with some legs of the other, and its subtours joined.

use super::cycles::{Links, NONE, replace};
use crate::common::problem::Problem;

/// The visited neighbours of each node through which a subtour may join another.
const JOINING_NEIGHBOURS: usize = 8;

pub struct Child<'a> {
    problem: &'a Problem<'a>,
    links: Links,
    /// The nodes whose links differ from the parent's, with repeats.
    pub changed: Vec<usize>,
    /// The child's cost less the parent's.
    pub delta: f64,
    /// For each node, the last subtour that held it. Their numbers only grow.
    labels: Vec<u32>,
    subtours: u32,
}

impl<'a> Child<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let labels = vec![0; problem.nodes];
        Self { problem, links: Vec::new(), changed: Vec::new(), delta: 0.0, labels, subtours: 0 }
    }

    pub fn start_from(&mut self, parent: &Links) {
        self.links.clone_from(parent);
        self.labels.fill(0);
        self.changed.clear();
        self.subtours = 0;
    }

    /// Becomes the same `parent` again.
    pub fn reset(&mut self, parent: &Links) {
        self.changed.drain(..).for_each(|node| self.links[node] = parent[node]);
        self.delta = 0.0;
    }

    pub fn visits(&self, node: usize) -> bool {
        self.links[node][0] != node as u32
    }

    /// Drops every other leg of a cycle, from its first, and takes the rest.
    pub fn exchange(&mut self, cycle: &[usize]) {
        for pair in cycle.chunks(2) {
            self.delta -= self.problem.cost(pair[0], pair[1]);
            if self.problem.symmetric {
                replace(&mut self.links[pair[0]], pair[1] as u32, NONE);
                replace(&mut self.links[pair[1]], pair[0] as u32, NONE);
            }
        }
        for place in (1..cycle.len()).step_by(2) {
            let (from, to) = (cycle[(place + 1) % cycle.len()], cycle[place]);
            self.delta += self.problem.cost(from, to);
            if self.problem.symmetric {
                replace(&mut self.links[from], NONE, to as u32);
                replace(&mut self.links[to], NONE, from as u32);
            } else {
                (self.links[from][1], self.links[to][0]) = (to as u32, from as u32);
            }
        }
        self.changed.extend(cycle);
    }

    /// The nodes of the subtour through `start`, in order.
    pub fn subtour(&self, start: usize) -> impl Iterator<Item = usize> {
        let onward = move |&(before, here): &(usize, usize)| {
            let [a, b] = self.links[here].map(|end| end as usize);
            Some((here, a ^ b ^ before)).filter(|&(_, next)| next != start)
        };
        std::iter::successors(Some((self.links[start][0] as usize, start)), onward)
            .map(|(_, node)| node)
    }

    /// Joins the smallest subtour to another until one is left, and returns a node of that, if
    /// there is any. An exchange may have left the parent's cycle untouched, so `of_parent` must be
    /// a node of it.
    pub fn join_subtours(&mut self, of_parent: usize) -> Option<usize> {
        let (first, mut subtours) = (self.subtours + 1, Vec::new());
        let mut labels = std::mem::take(&mut self.labels);
        for &node in self.changed.iter().chain([&of_parent]) {
            if labels[node] < first && self.visits(node) {
                self.subtours += 1;
                let size = self.subtour(node).map(|member| labels[member] = self.subtours).count();
                subtours.push((size, node));
            }
        }
        while subtours.len() > 1 {
            subtours.sort_unstable_by(|a, b| b.cmp(a));
            let Some((size, start)) = subtours.pop() else { break };
            let members = Vec::from_iter(self.subtour(start));
            let is_outside = |node: usize| labels[node] != labels[start];
            let cycle = self.cheapest_joint(&members, is_outside, subtours[0].1);
            members.into_iter().for_each(|member| labels[member] = labels[cycle[3]]);
            let joined = subtours.iter_mut().find(|(_, node)| labels[*node] == labels[start]);
            joined.into_iter().for_each(|(other, _)| *other += size);
            self.exchange(&cycle);
        }
        self.labels = labels;
        subtours.pop().map(|(_, node)| node)
    }

    /// The exchange of a leg among `members` and one outside. `far` is a node outside.
    fn cheapest_joint(
        &self,
        members: &[usize],
        is_outside: impl Fn(usize) -> bool,
        far: usize,
    ) -> [usize; 4] {
        let problem = self.problem;
        let mut best = (f64::INFINITY, [0; 4]);
        let consider = |best: &mut (f64, [usize; 4]), a: usize, b: usize| {
            let (after, before) =
                (self.links[a].map(|end| end as usize), self.links[b].map(|end| end as usize));
            let sides =
                if problem.symmetric { &[(1, 0), (1, 1), (0, 0), (0, 1)][..] } else { &[(1, 0)] };
            for (after, before) in sides.iter().map(|&(one, other)| (after[one], before[other])) {
                let delta = problem.cost(a, b) + problem.cost(before, after)
                    - problem.cost(a, after)
                    - problem.cost(before, b);
                if delta < best.0 {
                    *best = (delta, [a, after, before, b]);
                }
            }
        };
        for &node in members {
            let near =
                problem.successors(node).filter(|&near| self.visits(near)).take(JOINING_NEIGHBOURS);
            near.filter(|&near| is_outside(near)).for_each(|near| consider(&mut best, node, near));
        }
        if best.0 == f64::INFINITY {
            // The subtour is far from all others. Each side in turn looks for the other's best.
            let mut other = far;
            for _ in 0..2 {
                members.iter().for_each(|&node| consider(&mut best, node, other));
                let (node, others) =
                    (best.1[0], (0..problem.nodes).filter(|&other| self.visits(other)));
                others
                    .filter(|&other| is_outside(other))
                    .for_each(|other| consider(&mut best, node, other));
                other = best.1[3];
            }
        }
        best.1
    }
}
