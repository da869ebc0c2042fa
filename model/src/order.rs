//! An order in pieces: what is wanted of each family, and which places offer it at what price.

use serde::{Deserialize, Serialize};

use crate::limits::{MAX_OFFERS, MAX_ORDER_LINES, MAX_PIECES, MAX_PRICE, RATES};
use crate::{Family, InstanceError};

/// Some pieces of a family at one place and one price.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    /// The place.
    pub node: usize,
    /// How many pieces can be taken there. [`Offer::PLENTY`] is enough for any order.
    pub stock: u64,
    /// The cost of one piece.
    pub price: f64,
}

impl Offer {
    /// The stock of a place that has as much as anyone wants.
    pub const PLENTY: u64 = u64::MAX;
}

/// A family of an order in pieces.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OrderLine {
    /// How many pieces are wanted.
    pub pieces: u64,
    /// Where they can be had. A place may have several offers.
    pub offers: Vec<Offer>,
}

/// What a route must be able to take, for [`Instance::in_pieces`](crate::Instance::in_pieces).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    /// One for each family.
    pub lines: Vec<OrderLine>,
    /// What one unit of travel costs, in the money of the prices. It multiplies each leg.
    pub rate: f64,
}

/// What a route takes of one family at one stop.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Amount {
    /// The family's index.
    pub family: usize,
    /// The pieces taken.
    pub pieces: u64,
    /// What they cost together.
    pub purchase: f64,
}

impl Order {
    /// An order whose prices and travel are in one unit.
    pub fn new(lines: Vec<OrderLine>) -> Self {
        Self { lines, rate: 1.0 }
    }

    /// Whether any piece has a price.
    pub fn has_prices(&self) -> bool {
        self.lines.iter().flat_map(|line| &line.offers).any(|offer| offer.price > 0.0)
    }

    /// Checks the order against an instance of so many nodes, and brings each line into its one
    /// normal form.
    pub(crate) fn validate(&mut self, nodes: usize) -> Result<(), InstanceError> {
        let offers: usize = self.lines.iter().map(|line| line.offers.len()).sum();
        if self.lines.len() > MAX_ORDER_LINES || offers > MAX_OFFERS {
            return Err(InstanceError::OrderTooLarge);
        }
        if self.lines.is_empty() {
            return Err(InstanceError::EmptyOrder);
        }
        if !RATES.contains(&self.rate) {
            return Err(InstanceError::BadRate(self.rate));
        }
        self.lines.iter_mut().enumerate().try_for_each(|(family, line)| {
            line.check(family, nodes)?;
            line.normalise();
            Ok(())
        })
    }

    /// The places that hold each family. None needs a set number of visits.
    pub(crate) fn families(&self) -> Vec<Family> {
        let family = |line: &OrderLine| {
            let mut members = Vec::from_iter(line.offers.iter().map(|offer| offer.node));
            members.sort_unstable();
            members.dedup();
            Family { members, visits: 0 }
        };
        self.lines.iter().map(family).collect()
    }

    /// The same order on other nodes, without the offers whose node gets no new number.
    pub(crate) fn renumbered(&self, number: impl Fn(usize) -> Option<usize>, rate: f64) -> Self {
        let offer = |offer: &Offer| Some(Offer { node: number(offer.node)?, ..*offer });
        let line = |line: &OrderLine| {
            let offers = line.offers.iter().filter_map(offer).collect();
            let mut line = OrderLine { pieces: line.pieces, offers };
            line.normalise();
            line
        };
        Self { lines: self.lines.iter().map(line).collect(), rate }
    }

    /// What a route through `stops` takes at each. It takes the cheapest pieces, and among those
    /// the first that it comes to.
    pub(crate) fn amounts(&self, nodes: usize, stops: &[usize]) -> Vec<Vec<Amount>> {
        let mut stop_at = vec![None; nodes];
        stops.iter().enumerate().for_each(|(stop, &node)| stop_at[node] = Some(stop));
        let mut amounts = vec![Vec::<Amount>::new(); stops.len()];
        for (family, line) in self.lines.iter().enumerate() {
            let met = line.offers.iter().filter_map(|offer| Some((stop_at[offer.node]?, offer)));
            let mut met = Vec::from_iter(met);
            met.sort_by(|a, b| a.1.price.total_cmp(&b.1.price).then(a.0.cmp(&b.0)));
            let mut lacking = line.pieces;
            for (stop, offer) in met {
                let pieces = offer.stock.min(lacking);
                let purchase = offer.price * pieces as f64;
                lacking -= pieces;
                match amounts[stop].last_mut() {
                    _ if pieces == 0 => break,
                    Some(amount) if amount.family == family => {
                        amount.pieces += pieces;
                        amount.purchase += purchase;
                    }
                    _ => amounts[stop].push(Amount { family, pieces, purchase }),
                }
            }
        }
        amounts
    }
}

impl OrderLine {
    fn check(&self, family: usize, nodes: usize) -> Result<(), InstanceError> {
        let pieces = self.pieces;
        if pieces > MAX_PIECES {
            return Err(InstanceError::TooManyPieces { family, pieces });
        }
        for &Offer { node, price, .. } in &self.offers {
            if node >= nodes {
                return Err(InstanceError::UnknownPlace { family, node });
            }
            if !(0.0..=MAX_PRICE).contains(&price) {
                return Err(InstanceError::BadPrice { family, node, price });
            }
        }
        match self.lacking() {
            0 => Ok(()),
            lacking => Err(InstanceError::TooLittleStock { family, pieces, lacking }),
        }
    }

    /// How many of the wanted pieces all its offers together lack.
    pub fn lacking(&self) -> u64 {
        self.offers.iter().fold(self.pieces, |lacking, offer| lacking.saturating_sub(offer.stock))
    }

    /// Sorts the offers by price and then by place, joins those that agree in both, lowers each
    /// stock to what is wanted, and drops the empty ones.
    fn normalise(&mut self) {
        // Negative zero would sort and hash differently from zero.
        self.offers.iter_mut().for_each(|offer| offer.price = offer.price.abs());
        self.offers.sort_by(|a, b| a.price.total_cmp(&b.price).then(a.node.cmp(&b.node)));
        self.offers.dedup_by(|later, kept| {
            let is_same = (later.node, later.price) == (kept.node, kept.price);
            kept.stock = kept.stock.saturating_add(if is_same { later.stock } else { 0 });
            is_same
        });
        self.offers.iter_mut().for_each(|offer| offer.stock = offer.stock.min(self.pieces));
        self.offers.retain(|offer| offer.stock > 0);
    }

    /// The least that the pieces cost at the `visited` places, or else how many those lack.
    pub(crate) fn purchase(&self, visited: &[bool]) -> Result<f64, u64> {
        let (mut lacking, mut purchase) = (self.pieces, 0.0);
        for alike in self.offers.chunk_by(|a, b| a.price == b.price) {
            let stock = alike.iter().filter(|offer| visited[offer.node]).map(|offer| offer.stock);
            let pieces = lacking.min(stock.sum());
            purchase += alike[0].price * pieces as f64;
            lacking -= pieces;
        }
        if lacking == 0 { Ok(purchase) } else { Err(lacking) }
    }

    /// The line as numbers that are the same wherever it is listed, for sorting and hashing.
    pub fn key(&self) -> Vec<u64> {
        let offer = |offer: &Offer| [offer.price.to_bits(), offer.node as u64, offer.stock];
        let counts = [self.pieces, self.offers.len() as u64];
        counts.into_iter().chain(self.offers.iter().flat_map(offer)).collect()
    }
}
