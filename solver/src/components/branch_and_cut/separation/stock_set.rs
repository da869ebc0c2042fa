//! The violated stock cuts of one set, each with its violation.

use super::stock_row::StockRow;
use super::support::Support;
use crate::components::branch_and_cut::model::cut::{Cut, NodeSet};

/// These cuts are many and alike, so each must be violated by this many crossings.
pub const LEAST_VIOLATION: f64 = 0.02;

/// Tries a set with the last tier of each family.
pub fn cuts_of_last_tiers(support: &Support, set: &NodeSet) -> Vec<(Cut, f64)> {
    let mut cuts = Vec::new();
    let Some(stock) = support.problem.stock() else { return cuts };
    for index in 0..stock.covers.len() {
        StockRow::each(support, stock, index, |row| {
            if row.shortfall.is_none() {
                cuts.extend(cut_outside(support, row, set));
            }
            true
        });
    }
    cuts
}

/// The strongest cover of a row outside a set.
pub fn cut_outside(support: &Support, row: &StockRow, set: &NodeSet) -> Option<(Cut, f64)> {
    let row = row.outside(set);
    let choice = row.best_cover()?;
    let violation = 2.0 * choice.uncovered - support.boundary(set);
    (violation >= LEAST_VIOLATION).then_some(())?;
    let mut set = set.clone();
    support.fill_in(&mut set);
    Some((row.cut(support, set, choice)?, violation))
}
