//! The state of an order's covering rows while a heuristic adds and drops nodes.

use super::stock::{Holding, Stock};

/// For each family of an order in pieces, how much a set of visited nodes holds.
pub struct Supplies<'a> {
    stock: &'a Stock<'a>,
    /// The pieces at the visited nodes, less those that are wanted.
    surpluses: Vec<i64>,
    short_families: usize,
}

impl<'a> Supplies<'a> {
    /// The supplies of no visits at all.
    pub fn empty(stock: &'a Stock<'a>) -> Self {
        let surpluses = Vec::from_iter(stock.covers.iter().map(|cover| -(cover.pieces as i64)));
        let short_families = surpluses.iter().filter(|&&surplus| surplus < 0).count();
        Self { stock, surpluses, short_families }
    }

    /// Counts a visit to `node` if `change` is 1, or takes one back if it is -1.
    pub fn count(&mut self, node: usize, change: i64) {
        for holding in self.stock.holdings(node) {
            let surplus = &mut self.surpluses[holding.cover];
            self.short_families -= usize::from(*surplus < 0);
            *surplus += change * holding.stock as i64;
            self.short_families += usize::from(*surplus < 0);
        }
    }

    /// Whether there is enough of every family.
    pub fn are_enough(&self) -> bool {
        self.short_families == 0
    }

    /// Each family of which there is too little, with the pieces that it lacks.
    pub fn shortfalls(&self) -> impl Iterator<Item = (usize, u64)> {
        let short = self.surpluses.iter().enumerate().filter(|(_, surplus)| **surplus < 0);
        short.map(|(cover, surplus)| (cover, surplus.unsigned_abs()))
    }

    /// Whether an unvisited node holds something that is lacking.
    pub fn are_helped_by(&self, node: usize) -> bool {
        self.stock.holdings(node).iter().any(|holding| self.surpluses[holding.cover] < 0)
    }

    /// Whether an unvisited node holds all that is lacking.
    pub fn are_completed_by(&self, node: usize) -> bool {
        let holdings = self.stock.holdings(node);
        let completes = |it: &&Holding| (-(it.stock as i64)..0).contains(&self.surpluses[it.cover]);
        holdings.len() >= self.short_families
            && holdings.iter().filter(completes).count() == self.short_families
    }

    /// Whether there would be enough of a visited node's families without it.
    #[inline]
    pub fn can_spare(&self, node: usize) -> bool {
        self.stock.holdings(node).iter().all(|it| self.surpluses[it.cover] >= it.stock as i64)
    }
}
