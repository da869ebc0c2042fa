//! Separation of the stock cuts that have no set: an order's own rows, and their roundings.

use rand::rngs::SmallRng;

use super::separator::{Round, Separator};
use super::stock_row::StockRow;
use super::store::{LEAST_STOCK_VIOLATION, SeparationStore};
use crate::components::branch_and_cut::model::cut::node_set;

/// The most tiers of one family whose rows a round adds, besides the last. The higher ones seldom
/// bind once the lower ones are in the LP.
const MOST_TIERS: usize = 3;
/// A rounding must cut off the point by this distance, and a cover by this share.
const LEAST_EFFICACY: f64 = 0.1;
const LEAST_UNCOVERED: f64 = 0.02;

/// Takes each row that the point violates, and otherwise its best rounding. Without it, a route
/// that lacks stock could pass unseen.
pub struct StockRows {
    /// Whether rows are rounded where the point is fractional.
    pub rounds: bool,
}

impl Separator for StockRows {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let support = round.support;
        let Some(stock) = support.problem.stock() else { return };
        let has_whole_visits = support.point.has_whole_visits();
        for index in 0..stock.covers.len() {
            let mut found = 0;
            StockRow::each(support, stock, index, |row| {
                if found >= MOST_TIERS && row.shortfall.is_some() {
                    return true;
                }
                let plain = row.plain();
                let choice = if 2.0 * plain.uncovered >= LEAST_STOCK_VIOLATION {
                    Some(plain)
                } else if plain.uncovered < -1.0 || !(self.rounds || has_whole_visits) {
                    None
                } else {
                    let rounding = row.best_rounding().filter(|it| it.1 > LEAST_EFFICACY);
                    let cover = || row.best_cover().filter(|it| it.uncovered > LEAST_UNCOVERED);
                    let rounding = rounding.map(|(choice, _)| choice);
                    rounding.filter(|it| 2.0 * it.uncovered >= LEAST_STOCK_VIOLATION).or_else(cover)
                };
                if let Some(choice) = choice
                    && let Some(cut) = row.cut(support, node_set(support.problem.nodes, []), choice)
                {
                    store.keep(cut, 2.0 * choice.uncovered);
                    found += 1;
                }
                true
            });
        }
    }
}
