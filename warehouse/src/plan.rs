//! A day's routes, and what they leave undone.

use ftsp_formats::day::{Day, Line, Lot};

use crate::ledger::{Cause, Shortfall};
use crate::route::{Pick, Route};

/// A day's routes, what they leave unfilled, and the stock that is left.
pub struct Plan<'a> {
    pub(crate) day: &'a Day,
    /// In the order of their batches. A batch with nothing to pick has none.
    pub(crate) routes: Vec<Route>,
    /// Each with the index of its batch.
    pub(crate) shortfalls: Vec<(usize, Shortfall)>,
    /// What is left of each lot.
    pub(crate) left: Vec<u64>,
    /// The threads that may lay it out.
    pub(crate) pool: rayon::ThreadPool,
}

impl<'a> Plan<'a> {
    /// Each lot from which pieces were taken, with those that are left.
    pub fn drawn_lots(&self) -> impl Iterator<Item = (&'a Lot, u64)> {
        let lots = self.day.lots.iter().flatten().zip(self.left.iter().copied());
        lots.filter(|(lot, left)| lot.pieces != *left)
    }

    pub(crate) fn line_of(&self, route: &Route, pick: &Pick) -> &'a Line {
        &self.day.batches[route.batch].lines[pick.line]
    }

    /// The name of the order that a line of a batch belongs to.
    pub(crate) fn order_of(&self, batch: usize, line: &'a Line) -> &'a str {
        line.order.as_deref().unwrap_or(&self.day.batches[batch].name)
    }

    /// Why a line lacks pieces, in words.
    pub(crate) fn reason(&self, line: &Line, cause: Cause) -> String {
        match (cause, line.bin.map(|bin| &self.day.bins[bin].place)) {
            (Cause::BinOutOfReach, Some(Err(why))) => {
                return format!("the bin is not on the floor: {why}");
            }
            (Cause::BinOutOfReach, _) => "no way leads to the bin and on",
            (Cause::UnknownProduct, _) => "the product is unknown to the stock",
            (Cause::NoBin, _) => "the line names no bin, and the stock names no products",
            (Cause::TooLittleInBin, _) => "too little is left in the bin",
            (Cause::TooLittleStock, _) => "too little stock is left",
            (Cause::StockOutOfReach, _) => "the stock that is left is blocked, or not on the floor",
            (Cause::NoWalk, _) => "no walk was found that joins the route's bins",
        }
        .into()
    }
}
