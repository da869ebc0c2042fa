//! The nodes of a [`Reduction`](crate::Reduction)'s problem that stand for one place.

use std::ops::Range;

/// Runs of consecutive nodes. A tour takes those of a run that it visits in a row, at no cost.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Twins {
    /// Each node's run, or nothing if no run is longer than one.
    runs: Vec<Range<usize>>,
    /// The nodes whose every leg is free, since they stand for "anywhere". Each has a twin.
    pub anywhere: Vec<usize>,
}

impl Twins {
    /// Neighbouring nodes are twins if their `places` are equal.
    pub fn new<T: PartialEq>(places: &[T], anywhere: Vec<usize>) -> Self {
        let mut runs = Vec::with_capacity(places.len());
        for run in places.chunk_by(|a, b| a == b) {
            let first = runs.len();
            runs.resize(first + run.len(), first..first + run.len());
        }
        if runs.iter().all(|run| run.len() == 1) {
            runs.clear();
        }
        Self { runs, anywhere }
    }

    #[inline]
    pub fn exist(&self) -> bool {
        !self.runs.is_empty()
    }

    #[inline]
    pub fn of(&self, node: usize) -> Range<usize> {
        self.runs.get(node).cloned().unwrap_or(node..node + 1)
    }

    /// Whether a leg costs nothing, wherever the coordinates put its ends.
    #[inline]
    pub fn is_free(&self, from: usize, to: usize) -> bool {
        self.exist()
            && (self.runs[from].contains(&to)
                || self.anywhere.iter().any(|&node| node == from || node == to))
    }

    /// A node at which the cycle through `nodes` comes to a place for the second time.
    pub fn revisit(&self, nodes: &[usize]) -> Option<usize> {
        if !self.exist() {
            return None;
        }
        let mut entered = vec![false; self.runs.len()];
        let legs = nodes.iter().zip(nodes.iter().cycle().skip(1));
        legs.filter(|&(&from, to)| !self.runs[from].contains(to))
            .map(|(_, &to)| to)
            .find(|&to| std::mem::replace(&mut entered[self.runs[to].start], true))
    }
}
