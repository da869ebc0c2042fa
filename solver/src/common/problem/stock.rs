//! The covering rows of an order in pieces, and the cost of its purchase.
//!
//! A family is a row `Σ stock·y ≥ pieces`, and a node may be in any number of them. Its offers fall
//! into *levels* of equal price. The *shortfall* of a level is the number of pieces that the visited
//! offers up to that level leave wanting. The cheapest purchase pays the lowest price for every
//! piece, and the step to the next price for each piece of each level's shortfall. The last level
//! may have none.
//!
//! Up to a family's *base level*, all the stock together is too little, so those shortfalls are
//! linear in y. They become a [cost of skipping](Stock::skip_cost) each node. Only the levels from
//! there on need a variable, and each of them is a [`Tier`].

use ftsp_model::{Offer, Order, OrderLine};
use serde::{Deserialize, Serialize};

/// A price level of one family, from its base level up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Tier {
    pub cover: u32,
    pub level: u32,
}

impl Tier {
    pub fn new(cover: usize, level: usize) -> Self {
        Self { cover: cover as u32, level: level as u32 }
    }
}

/// The covering row of one family.
pub struct StockCover<'a> {
    pub pieces: u64,
    /// The offers by rising price.
    pub offers: &'a [Offer],
    /// For each level, the number of offers up to its end.
    ends: Vec<usize>,
    /// The first level up to which there is enough stock.
    pub base_level: usize,
    /// Each node that has some stock, and how much of the demand it can meet.
    pub holders: Vec<(usize, u64)>,
}

impl<'a> StockCover<'a> {
    fn new(OrderLine { pieces, offers }: &'a OrderLine) -> Self {
        let is_end =
            |&end: &usize| offers.get(end).is_none_or(|it| it.price > offers[end - 1].price);
        let ends = Vec::from_iter((1..=offers.len()).filter(is_end));
        let mut lacking = *pieces;
        let needed = offers.iter().take_while(|offer| {
            lacking = lacking.saturating_sub(offer.stock);
            lacking > 0
        });
        let needed = needed.count();
        let base_level = ends.partition_point(|&end| end <= needed);
        Self { pieces: *pieces, offers, ends, base_level, holders: by_node(offers, *pieces) }
    }

    pub fn levels(&self) -> usize {
        self.ends.len()
    }

    /// The offers at one level.
    #[inline]
    pub fn at(&self, level: usize) -> &'a [Offer] {
        &self.offers[level.checked_sub(1).map_or(0, |below| self.ends[below])..self.ends[level]]
    }

    #[inline]
    pub fn price(&self, level: usize) -> f64 {
        self.offers[self.ends[level] - 1].price
    }

    /// What each piece of a level's shortfall costs. The last level may have no shortfall.
    pub fn step(&self, level: usize) -> Option<f64> {
        (level + 1 < self.levels()).then(|| self.price(level + 1) - self.price(level))
    }

    /// Each node with stock up to a level, and how much of the demand that can meet.
    pub fn holders_up_to(&self, level: usize) -> Vec<(usize, u64)> {
        by_node(&self.offers[..self.ends[level]], self.pieces)
    }

    /// The offers below the base level. Every purchase takes all of those that it visits.
    fn bargains(&self) -> &'a [Offer] {
        &self.offers[..self.base_level.checked_sub(1).map_or(0, |below| self.ends[below])]
    }

    /// Whether the nodes that are `available` hold enough.
    pub fn is_met_by(&self, available: impl Fn(usize) -> bool) -> bool {
        let mut lacking = self.pieces;
        let mut stocks = self.holders.iter().filter(|holder| available(holder.0));
        lacking == 0
            || stocks.any(|&(_, stock)| {
                lacking = lacking.saturating_sub(stock);
                lacking == 0
            })
    }

    /// The levels from the base level up, other than the last, at which the `visited` nodes leave a
    /// shortfall, each with that shortfall.
    pub fn shortfalls(
        &self,
        visited: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (usize, u64)> {
        let levels = 0..self.levels().saturating_sub(1);
        let shortfalls = levels.scan(self.pieces, move |lacking, level| {
            let available = self.at(level).iter().filter(|offer| visited(offer.node));
            *lacking = lacking.saturating_sub(available.map(|offer| offer.stock).sum());
            (*lacking > 0).then_some((level, *lacking))
        });
        shortfalls.skip(self.base_level)
    }

    /// The cost of the cheapest pieces at the `visited` nodes. Those that they lack count at the
    /// highest price.
    pub fn purchase(&self, visited: impl Fn(usize) -> bool) -> f64 {
        let (mut lacking, mut cost) = (self.pieces, 0.0);
        for level in 0..self.levels().saturating_sub(1) {
            let stock = self.at(level).iter().filter(|offer| visited(offer.node));
            let taken = lacking.min(stock.map(|offer| offer.stock).sum());
            cost += self.price(level) * taken as f64;
            lacking -= taken;
            if lacking == 0 {
                break;
            }
        }
        cost + self.offers.last().map_or(0.0, |dearest| dearest.price * lacking as f64)
    }
}

/// The stock of each node among `offers`, up to `pieces`, in the order of the nodes.
fn by_node(offers: &[Offer], pieces: u64) -> Vec<(usize, u64)> {
    let mut holders = Vec::from_iter(offers.iter().map(|offer| (offer.node, offer.stock)));
    holders.sort_unstable();
    holders.dedup_by(|later, kept| {
        (later.0 == kept.0).then(|| kept.1 = pieces.min(kept.1 + later.1)).is_some()
    });
    holders
}

/// What one node holds of one family.
#[derive(Clone, Copy)]
pub struct Holding {
    pub cover: usize,
    /// How much of the demand it can meet.
    pub stock: u64,
    /// The place of its cheapest offer among the family's.
    pub rank: usize,
}

/// All the covering rows of an order in pieces.
pub struct Stock<'a> {
    pub covers: Vec<StockCover<'a>>,
    holdings: Vec<Vec<Holding>>,
    is_indispensable: Vec<bool>,
    skip_costs: Vec<f64>,
    /// The cost of the purchase if every node is visited.
    pub least_purchase: f64,
}

impl<'a> Stock<'a> {
    pub fn new(order: &'a Order, nodes: usize) -> Self {
        let covers = Vec::from_iter(order.lines.iter().map(StockCover::new));
        let (mut holdings, mut ranks) = (vec![Vec::new(); nodes], vec![0; nodes]);
        let (mut is_indispensable, mut skip_costs) = (vec![false; nodes], vec![0.0; nodes]);
        for (index, cover) in covers.iter().enumerate() {
            cover.offers.iter().enumerate().rev().for_each(|(rank, it)| ranks[it.node] = rank);
            let total: u64 = cover.holders.iter().map(|holder| holder.1).sum();
            for &(node, stock) in &cover.holders {
                holdings[node].push(Holding { cover: index, stock, rank: ranks[node] });
                is_indispensable[node] |= total - stock < cover.pieces;
            }
            for offer in cover.bargains() {
                let saving = cover.price(cover.base_level) - offer.price;
                skip_costs[offer.node] += saving * offer.stock as f64;
            }
        }
        let least_purchase = covers.iter().map(|cover| cover.purchase(|_| true)).sum();
        Self { covers, holdings, is_indispensable, skip_costs, least_purchase }
    }

    /// The covering row of a tier.
    #[inline]
    pub fn cover(&self, tier: Tier) -> &StockCover<'a> {
        &self.covers[tier.cover as usize]
    }

    /// Whether there is such a tier.
    pub fn has(&self, tier: Tier) -> bool {
        let cover = self.covers.get(tier.cover as usize);
        cover.is_some_and(|it| (it.base_level..it.levels()).contains(&(tier.level as usize)))
    }

    /// What each piece of a tier's shortfall costs. A family's last tier may have no shortfall.
    pub fn step(&self, tier: Tier) -> Option<f64> {
        self.cover(tier).step(tier.level as usize)
    }

    #[inline]
    pub fn holdings(&self, node: usize) -> &[Holding] {
        &self.holdings[node]
    }

    /// Whether some family has too little stock without this node.
    pub fn is_indispensable(&self, node: usize) -> bool {
        self.is_indispensable[node]
    }

    /// What a purchase pays for not visiting a node's offers below the base levels.
    pub fn skip_cost(&self, node: usize) -> f64 {
        self.skip_costs[node]
    }

    /// Whether every tour's purchase costs the same.
    pub fn has_fixed_purchase(&self) -> bool {
        self.covers.iter().all(|cover| cover.levels() <= 1)
    }

    /// Every price, once for each family that has it.
    pub fn prices(&self) -> impl Iterator<Item = f64> {
        self.covers.iter().flat_map(|cover| (0..cover.levels()).map(|level| cover.price(level)))
    }

    /// Whether the nodes that are `available` hold enough of every family.
    pub fn is_met_by(&self, available: impl Fn(usize) -> bool) -> bool {
        self.covers.iter().all(|cover| cover.is_met_by(&available))
    }

    /// The cost of the cheapest purchase at the `visited` nodes.
    pub fn purchase(&self, visited: impl Fn(usize) -> bool) -> f64 {
        self.covers.iter().map(|cover| cover.purchase(&visited)).sum()
    }
}
