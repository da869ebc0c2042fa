//! A tour in the making: the legs fixed so far, which form paths.

use crate::common::problem::{Coverage, Problem};

/// The sides on which a leg meets a node. With symmetric costs either side takes any leg.
pub const LEAVING: usize = 0;
pub const ARRIVING: usize = 1;

/// Paths that can always be joined into a tour, since no family has too many nodes on them.
pub struct Paths<'a> {
    problem: &'a Problem<'a>,
    /// The nodes at the other end of each node's fixed legs, by side.
    joined: Vec<[Option<usize>; 2]>,
    /// For a node that ends a path, the path's other end.
    far_end: Vec<usize>,
    /// The coverage of the nodes on the paths.
    pub coverage: Coverage,
    /// The legs that the tour lacks.
    pub missing: usize,
}

impl<'a> Paths<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            joined: vec![[None; 2]; problem.nodes],
            far_end: (0..problem.nodes).collect(),
            coverage: Coverage::empty(problem.covers()),
            missing: problem.most_stops(),
        }
    }

    /// The fixed legs at a node.
    #[inline]
    pub fn degree(&self, node: usize) -> usize {
        self.joined[node].iter().flatten().count()
    }

    /// Whether the tour will visit a node, whatever else is fixed.
    #[inline]
    pub fn is_certain(&self, node: usize) -> bool {
        self.degree(node) > 0 || self.problem.is_depot(node)
    }

    /// Whether a node can take another leg on this side.
    #[inline]
    pub fn has_room(&self, node: usize, side: usize) -> bool {
        match self.degree(node) {
            0 => {
                self.problem.is_depot(node)
                    || self.coverage.shortfall(self.problem.cover_index(node)) > 0
            }
            1 => self.problem.symmetric || self.joined[node][side].is_none(),
            _ => false,
        }
    }

    /// Whether a leg may be fixed. None may close a cycle.
    #[inline]
    pub fn allows(&self, from: usize, to: usize) -> bool {
        let overfills = || {
            let cover = |node| self.problem.cover_index(node);
            !self.is_certain(from)
                && !self.is_certain(to)
                && cover(from) == cover(to)
                && self.coverage.shortfall(cover(to)) < 2
        };
        self.far_end[from] != to
            && from != to
            && self.has_room(from, LEAVING)
            && self.has_room(to, ARRIVING)
            && !overfills()
    }

    /// Fixes a leg that is allowed.
    pub fn fix(&mut self, from: usize, to: usize) {
        for (node, side, other) in [(from, LEAVING, to), (to, ARRIVING, from)] {
            if !self.is_certain(node) {
                self.coverage.count(self.problem.cover_index(node), 1);
            }
            let side = if self.joined[node][side].is_none() { side } else { 1 - side };
            self.joined[node][side] = Some(other);
        }
        let (first, last) = (self.far_end[from], self.far_end[to]);
        (self.far_end[first], self.far_end[last]) = (last, first);
        self.missing -= 1;
    }

    /// The nodes in order, once only the closing leg is missing.
    pub fn nodes(&self) -> Vec<usize> {
        let is_first = |&node: &usize| self.degree(node) == 1 && self.has_room(node, ARRIVING);
        let first = (0..self.problem.nodes).find(is_first).map(|first| (None, first));
        let onward = |&(before, node): &(Option<usize>, usize)| {
            let next = self.joined[node].into_iter().flatten().find(|&next| Some(next) != before);
            Some((Some(node), next?))
        };
        std::iter::successors(first, onward).map(|(_, node)| node).collect()
    }
}
