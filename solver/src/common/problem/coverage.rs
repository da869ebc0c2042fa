//! The state of the covering rows while a heuristic adds and drops nodes.

use super::cover::Cover;

/// For each covering row, how far a set of visited nodes is from meeting it.
pub struct Coverage {
    /// The visits to each row's members, less its demand.
    surplus: Vec<i32>,
}

impl Coverage {
    /// The coverage of no visits at all.
    pub fn empty(covers: &[Cover]) -> Self {
        Self { surplus: covers.iter().map(|cover| -(cover.demand() as i32)).collect() }
    }

    /// The coverage of a tour.
    pub fn complete(covers: &[Cover]) -> Self {
        Self { surplus: vec![0; covers.len()] }
    }

    /// Counts a visit to a member of the row `cover` if `change` is 1, or takes one back if it is
    /// -1.
    #[inline]
    pub fn count(&mut self, cover: usize, change: i32) {
        self.surplus[cover] += change;
    }

    /// The visits to a row's members beyond its demand. It is negative if they fall short.
    #[inline]
    pub fn surplus(&self, cover: usize) -> i32 {
        self.surplus[cover]
    }

    /// The visits that a row still lacks.
    #[inline]
    pub fn shortfall(&self, cover: usize) -> usize {
        (-self.surplus[cover]).max(0) as usize
    }
}
