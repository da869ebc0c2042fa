//! An order in pieces on the problem's nodes, and the least that its purchase costs in a case.
//!
//! A family's offers fall into *levels* of equal price. A level's *shortfall* is the number of pieces
//! that a tour's offers up to that price leave wanting. The purchase is the lowest price for every
//! piece, and the step to the next price for each piece of each shortfall.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use ftsp_model::{Offer, OrderLine};

/// Prices are rounded to steps this much finer than a bound's unit, since each counts up to 10⁹ times.
pub const FINE_BITS: u32 = 32;
/// A price, or the cost of skipping a node, is lowered to this many fine steps if it is more.
const DEAREST: i128 = 1 << 92;

/// The offers at one price: each node with its stock.
pub struct Level {
    pub price: f64,
    pub stocks: Vec<(usize, u64)>,
}

/// One family.
pub struct Line {
    pub pieces: u64,
    pub levels: Vec<Level>,
    /// The first level up to which there is enough stock.
    pub base: usize,
}

impl Line {
    /// `node` gives the node of each place.
    pub fn new(line: &OrderLine, node: impl Fn(usize) -> usize) -> Self {
        let mut by_price = BTreeMap::<u64, BTreeMap<usize, u64>>::new();
        for &Offer { node: place, stock, price } in &line.offers {
            let held = by_price.entry(price.to_bits()).or_default().entry(node(place)).or_default();
            *held = line.pieces.min(*held + stock);
        }
        let level = |(price, stocks): (u64, BTreeMap<_, _>)| Level {
            price: f64::from_bits(price),
            stocks: stocks.into_iter().collect(),
        };
        let (levels, mut held) = (Vec::from_iter(by_price.into_iter().map(level)), 0);
        let too_little = levels.iter().take_while(|level| {
            held += level.stocks.iter().map(|&(_, stock)| stock).sum::<u64>();
            held < line.pieces
        });
        Self { pieces: line.pieces, base: too_little.count(), levels }
    }

    /// One piece, which each of these nodes has for nothing.
    pub fn any_of(nodes: std::ops::Range<usize>) -> Self {
        let stocks = nodes.map(|node| (node, 1)).collect();
        Self { pieces: 1, levels: vec![Level { price: 0.0, stocks }], base: 0 }
    }

    /// What each node holds in the first so many levels, up to the demand.
    pub fn holdings(&self, levels: usize) -> BTreeMap<usize, u64> {
        let mut holdings = BTreeMap::new();
        for &(node, stock) in self.levels.iter().take(levels).flat_map(|level| &level.stocks) {
            let held = holdings.entry(node).or_default();
            *held = self.pieces.min(*held + stock);
        }
        holdings
    }

    pub fn is_met_within(&self, set: &FixedBitSet) -> bool {
        let stocks = self.levels.iter().flat_map(|level| &level.stocks);
        stocks.filter(|&&(node, _)| set[node]).map(|&(_, stock)| stock).sum::<u64>() >= self.pieces
    }

    /// The nodes without which there is too little.
    pub fn indispensable(&self) -> impl Iterator<Item = usize> {
        let holdings = self.holdings(usize::MAX);
        let spare = holdings.values().sum::<u64>() - self.pieces;
        holdings.into_iter().filter(move |&(_, stock)| stock > spare).map(|(node, _)| node)
    }
}

/// A price in fine steps of a unit, rounded down. With no unit it is 0.
fn fine(price: f64, unit: Option<f64>) -> i128 {
    unit.map_or(0, |unit| ((price / unit * (1u64 << FINE_BITS) as f64) as i128).min(DEAREST))
}

/// The purchase of a tour that visits every node, in fine steps. Sums that would overflow are lowered.
pub fn least_purchase(lines: &[Line], unit: Option<f64>) -> i128 {
    let mut sum = 0i128;
    for line in lines {
        let mut lacking = line.pieces;
        for level in line.levels.iter().take(line.base + 1) {
            let taken = lacking.min(level.stocks.iter().map(|&(_, stock)| stock).sum());
            sum = sum.saturating_add(fine(level.price, unit) * i128::from(taken));
            lacking -= taken;
        }
    }
    sum
}

/// What the stock cuts of a bound take from the prices, in fine steps.
pub struct Charges {
    /// For each visit.
    pub visits: Vec<i128>,
    /// For each piece of the shortfall of a family at a level.
    pub shortfalls: BTreeMap<[usize; 2], i128>,
}

/// Adds the purchase, less the `charges`, to the prices of the visits. Returns the least that it adds
/// to a tour's sum besides those, given what is `known` of the visits.
pub fn price_purchase(
    lines: &[Line],
    unit: Option<f64>,
    charges: &Charges,
    known: &[Option<bool>],
    prices: &mut [i64],
) -> i128 {
    let mut skip_costs = vec![0; prices.len()];
    let (mut costs, mut refunds) = (least_purchase(lines, unit), 0);
    for (family, line) in lines.iter().enumerate() {
        let (mut least_shortfall, price) = (line.pieces, |level: &Level| fine(level.price, unit));
        for (index, pair) in line.levels.windows(2).enumerate() {
            if least_shortfall == 0 {
                break;
            }
            let stocks = &pair[0].stocks;
            let possible = stocks.iter().filter(|&&(node, _)| known[node] != Some(false));
            least_shortfall = least_shortfall.saturating_sub(possible.map(|it| it.1).sum());
            if index < line.base {
                let saving = price(&line.levels[line.base]) - price(&pair[0]);
                for &(node, stock) in stocks {
                    skip_costs[node] = DEAREST.min(skip_costs[node] + saving * i128::from(stock));
                }
            } else {
                let charge = charges.shortfalls.get(&[family, index]).unwrap_or(&0);
                let left = (price(&pair[1]) - price(&pair[0]) - charge).max(0);
                costs = costs.saturating_add(left * i128::from(least_shortfall));
            }
        }
    }
    for (&[family, level], charge) in &charges.shortfalls {
        if let [own, next, ..] = &lines[family].levels[level..] {
            let excess = charge - (fine(next.price, unit) - fine(own.price, unit));
            refunds += excess.max(0) * i128::from(lines[family].pieces);
        }
    }
    for ((price, charge), skip_cost) in prices.iter_mut().zip(&charges.visits).zip(skip_costs) {
        *price += ((-charge - skip_cost) >> FINE_BITS) as i64;
        costs = costs.saturating_add(skip_cost);
    }
    (costs - refunds) >> FINE_BITS
}
