//! A tier's row at a point, and the search for its most violated rounding.

use super::support::Support;
use crate::common::problem::{Stock, Tier};
use crate::components::branch_and_cut::model::cut::{Cut, NodeSet, node_set};
use crate::components::branch_and_cut::model::point::WHOLE;
use crate::components::branch_and_cut::model::stock_cut::{COVER_DIVISOR, Rounding};

/// The most divisors that mixed-integer rounding tries on one row.
const MOST_DIVISORS: usize = 8;
/// A rounding is passed over if it gives a shortfall a larger entry than this in the LP.
const MOST_SHORTFALL_ENTRY: f64 = 1e5;

/// A node with y above 0, and its stock up to a tier's price.
#[derive(Clone, Copy)]
pub struct Holder {
    pub node: usize,
    pub stock: u64,
    pub visit: f64,
}

/// One way to round a row.
#[derive(Clone, Copy)]
pub struct Choice {
    divisor: u64,
    /// So many of the first holders are complemented.
    complemented: usize,
    /// The share of the right-hand side that the holders and the shortfall leave uncovered.
    pub uncovered: f64,
}

/// The row `s + Σ q·y ≥ d` of one tier, without the nodes whose y is 0.
#[derive(Clone)]
pub struct StockRow {
    pub tier: Tier,
    pub pieces: u64,
    /// The point's shortfall, unless the tier may have none.
    pub shortfall: Option<f64>,
    /// The holders by falling y.
    pub holders: Vec<Holder>,
}

impl StockRow {
    /// Shows the rows of a family's tiers from the lowest up, while `show` returns true and the
    /// wholly visited nodes hold too little.
    pub fn each(
        support: &Support,
        stock: &Stock,
        index: usize,
        mut show: impl FnMut(&Self) -> bool,
    ) {
        let cover = &stock.covers[index];
        let (tier, pieces) = (Tier::new(index, 0), cover.pieces);
        let mut row = Self { tier, pieces, shortfall: None, holders: Vec::new() };
        let mut whole_stock = 0;
        for level in 0..cover.levels() {
            for offer in cover.at(level).iter().filter(|offer| support.is_visited(offer.node)) {
                let visit = support.visits[offer.node];
                whole_stock += if visit > 1.0 - WHOLE { offer.stock } else { 0 };
                row.holders.push(Holder { node: offer.node, stock: offer.stock, visit });
            }
            if whole_stock >= pieces {
                return;
            }
            if level >= cover.base_level {
                row.tier = Tier::new(index, level);
                row.shortfall = cover.step(level).map(|_| support.point.shortfall(row.tier));
                row.holders.sort_by(|a, b| b.visit.total_cmp(&a.visit).then(a.node.cmp(&b.node)));
                row.holders.dedup_by(|later, kept| {
                    let is_same = later.node == kept.node;
                    kept.stock = pieces.min(kept.stock + if is_same { later.stock } else { 0 });
                    is_same
                });
                if !show(&row) {
                    return;
                }
            }
        }
    }

    /// The same row for a tour that avoids `set`.
    pub fn outside(&self, set: &NodeSet) -> Self {
        Self { holders: self.holders.iter().copied().filter(|it| !set[it.node]).collect(), ..*self }
    }

    /// The number of holders whose y is 1.
    pub fn wholly_visited(&self) -> usize {
        self.holders.partition_point(|holder| holder.visit > 1.0 - WHOLE)
    }

    /// The demand that the first `count` holders leave.
    pub fn residual(&self, count: usize) -> i64 {
        self.pieces as i64 - self.holders[..count].iter().map(|it| it.stock as i64).sum::<i64>()
    }

    /// Whether a cut with this right-hand side would be a sound row for the LP.
    fn is_well_scaled(&self, rhs: i64) -> bool {
        rhs > 0
            && (self.shortfall.is_none() || self.pieces as f64 <= MOST_SHORTFALL_ENTRY * rhs as f64)
    }

    /// The row as it stands.
    pub fn plain(&self) -> Choice {
        let held: f64 = self.holders.iter().map(|it| it.stock as f64 * it.visit).sum();
        let uncovered = 1.0 - (held + self.shortfall.unwrap_or(0.0)) / self.pieces as f64;
        Choice { divisor: 1, complemented: 0, uncovered }
    }

    /// The knapsack cover inequality that is left most uncovered, among those that count the
    /// holders of greatest y as visited.
    pub fn best_cover(&self) -> Option<Choice> {
        let (first, mut best) = (self.wholly_visited(), None::<Choice>);
        let mut residual = self.residual(first);
        for count in first..=self.holders.len() {
            if !self.is_well_scaled(residual) {
                break;
            }
            let rest = &self.holders[count..];
            let held: f64 =
                rest.iter().map(|it| it.stock.min(residual as u64) as f64 * it.visit).sum();
            let uncovered = 1.0 - (held + self.shortfall.unwrap_or(0.0)) / residual as f64;
            if best.is_none_or(|best| uncovered > best.uncovered + WHOLE) {
                best = Some(Choice { divisor: COVER_DIVISOR, complemented: count, uncovered });
            }
            residual -= rest.first().map_or(0, |next| next.stock as i64);
        }
        best
    }

    /// The mixed-integer rounding whose violation is greatest for the length of its coefficients,
    /// with that ratio. The divisors are stocks of fractional holders, and the largest stock.
    pub fn best_rounding(&self) -> Option<(Choice, f64)> {
        let whole = self.wholly_visited();
        let mut fractional = self.holders[whole..].to_vec();
        fractional.sort_by(|a, b| (a.visit - 0.5).abs().total_cmp(&(b.visit - 0.5).abs()));
        let mut divisors = Vec::from_iter(self.holders.iter().map(|holder| holder.stock).max());
        for holder in fractional {
            if divisors.len() < MOST_DIVISORS && !divisors.contains(&holder.stock) {
                divisors.push(holder.stock);
            }
        }
        let mut counts =
            [whole, self.holders.partition_point(|holder| holder.visit > 0.5)].to_vec();
        counts.dedup();
        let choices = counts.iter().flat_map(|&count| divisors.iter().map(move |&it| (it, count)));
        let rated = choices.filter_map(|(divisor, count)| self.round(divisor, count));
        rated.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn round(&self, divisor: u64, complemented: usize) -> Option<(Choice, f64)> {
        let rounding = Rounding::new(self.residual(complemented), divisor);
        let (mut rhs, mut held, mut squares) = (rounding.rhs, self.shortfall.unwrap_or(0.0), 0.0);
        for (place, holder) in self.holders.iter().enumerate() {
            let coefficient = rounding.coefficient(holder.stock, place < complemented);
            rhs += if place < complemented { coefficient } else { 0 };
            held += coefficient as f64 * holder.visit;
            squares += (coefficient as f64).powi(2);
        }
        let choice = Choice { divisor, complemented, uncovered: 1.0 - held / rhs as f64 };
        let largest = rounding.coefficient(divisor, false) as f64;
        let efficacy = (rhs as f64 - held) / (squares + largest * largest).sqrt();
        self.is_well_scaled(rhs).then_some((choice, efficacy))
    }

    /// The cut of a choice, on a `set` that holds none of the holders.
    pub fn cut(&self, support: &Support, set: NodeSet, choice: Choice) -> Option<Cut> {
        let complemented = self.holders[..choice.complemented].iter().map(|holder| holder.node);
        let complemented = node_set(support.problem.nodes, complemented);
        Cut::stock(support.problem, set, self.tier, choice.divisor, complemented)
    }
}
