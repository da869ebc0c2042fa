//! The purchase's part in a [safe dual bound](super::pricing), in integers.
//!
//! A price or a multiplier counts for each piece, and there may be 10⁹. So they are rounded to a
//! fine grid, of 2³² steps to the bound's own unit, and only the sums are rounded to that unit.
//! `docs/certificate-format.md` has the same steps.

use rustc_hash::FxHashMap;

use crate::common::problem::{Stock, Tier};
use crate::components::branch_and_cut::model::cut::Cut;

const FINE_BITS: u32 = 32;
/// A price, or the cost of skipping a node, is lowered to this many fine steps if it is more.
const MOST_FINE: i128 = 1 << 92;

/// Adds the purchase and the stock cuts' terms in y to the reduced costs of the `visits`. Returns
/// the constant that goes with those, which includes the shortfalls' least cost.
///
/// `cost_factor` is the number of units in a unit of cost, and `fixed` has the known visits.
pub fn relax_purchase(
    stock: &Stock,
    cuts: &[(&Cut, i64)],
    cost_factor: f64,
    fixed: &[Option<bool>],
    visits: &mut [i64],
) -> i128 {
    let fine =
        |price: f64| ((price * cost_factor * 2f64.powi(FINE_BITS as i32)) as i128).min(MOST_FINE);
    let (mut gains, mut charges) = (vec![0; visits.len()], FxHashMap::<Tier, i128>::default());
    for &(cut, multiplier) in cuts {
        let Some(derivation) = &cut.derivation else { continue };
        let per_piece =
            ((2 * multiplier as u128) << FINE_BITS).div_ceil(cut.weight as u128) as i128;
        *charges.entry(derivation.tier).or_default() += per_piece;
        cut.visits
            .iter()
            .for_each(|&(node, factor)| gains[node] += per_piece * i128::from(factor / 2));
    }

    let (mut skip_costs, mut costs, mut refunds) = (vec![0i128; visits.len()], 0i128, 0);
    for (index, cover) in stock.covers.iter().enumerate().filter(|(_, cover)| cover.pieces > 0) {
        let (base, mut lacking) = (fine(cover.price(cover.base_level)), i128::from(cover.pieces));
        for level in 0..cover.base_level {
            let price = fine(cover.price(level));
            for offer in cover.at(level) {
                let (pieces, skip_cost) = (i128::from(offer.stock), &mut skip_costs[offer.node]);
                *skip_cost = MOST_FINE.min(*skip_cost + (base - price) * pieces);
                (costs, lacking) = (costs.saturating_add(price * pieces), lacking - pieces);
            }
        }
        costs = costs.saturating_add(base * lacking);
        for (level, least) in cover.shortfalls(|node| fixed[node] != Some(false)) {
            let step = fine(cover.price(level + 1)) - fine(cover.price(level));
            let reduced = step - charges.get(&Tier::new(index, level)).unwrap_or(&0);
            costs = costs.saturating_add(reduced.max(0) * i128::from(least));
        }
    }
    for (tier, charge) in charges {
        let (cover, level) = (stock.cover(tier), tier.level as usize);
        if level + 1 < cover.levels() {
            let step = fine(cover.price(level + 1)) - fine(cover.price(level));
            refunds += (charge - step).max(0) * i128::from(cover.pieces);
        }
    }
    for ((reduced, gain), skip_cost) in visits.iter_mut().zip(gains).zip(skip_costs) {
        *reduced += ((-gain - skip_cost) >> FINE_BITS) as i64;
        costs = costs.saturating_add(skip_cost);
    }
    (costs - refunds) >> FINE_BITS
}
