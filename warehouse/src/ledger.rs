//! The stock as the routes draw on it, and what it can give the next one.

use std::collections::BTreeMap;

use ftsp_formats::day::{Batch, Day, Line, Lot};
use ftsp_model::{End, Offer};

/// What a route is to pick of one product, from any of some bins.
#[derive(Clone, PartialEq)]
pub struct Demand {
    /// Each bin's index and its pieces, which are never more than those of all `lines`.
    pub offers: Vec<(usize, u64)>,
    /// The lines that it fills, by their indices in the batch, each with its pieces.
    pub lines: Vec<(usize, u64)>,
}

impl Demand {
    pub fn pieces(&self) -> u64 {
        self.lines.iter().map(|&(_, pieces)| pieces).sum()
    }
}

/// Why some pieces of a line are not picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    UnknownProduct,
    /// The stock lists only bins, and the line names none.
    NoBin,
    /// The line's bin is not on the floor, or no way leads there and on.
    BinOutOfReach,
    TooLittleInBin,
    TooLittleStock,
    /// There is more, but not where a route can go.
    StockOutOfReach,
    /// Each bin is within reach, but no walk was found that joins them all.
    NoWalk,
}

/// The part of a line that is not picked.
#[derive(Clone, Copy)]
pub struct Shortfall {
    /// The line's index in its batch.
    pub line: usize,
    pub pieces: u64,
    pub cause: Cause,
}

/// What one bin holds of one product, over all its lots.
#[derive(Clone, Copy)]
struct Holding {
    bin: usize,
    pieces: u64,
    drawn: u64,
}

impl Holding {
    fn left(&self) -> u64 {
        self.pieces - self.drawn
    }
}

pub struct Ledger<'a> {
    day: &'a Day,
    /// For each bin, whether a route can call there.
    pub is_within_reach: Vec<bool>,
    /// Each product's, by rising bins.
    holdings: Vec<Vec<Holding>>,
}

impl<'a> Ledger<'a> {
    pub fn new(day: &'a Day) -> Self {
        let place = |bin: Option<usize>| day.bins[bin?].place.clone().ok();
        let end = match day.end {
            End::At(bin) => Some(bin),
            End::Start => day.start,
            _ => None,
        };
        let places = day.floor.within_reach(place(day.start), place(end));
        let is_within_reach =
            day.bins.iter().map(|bin| bin.place.as_ref().is_ok_and(|&it| places[it]));
        let mut lots = Vec::from_iter(day.lots.iter().flatten());
        lots.sort_unstable_by_key(|lot| (lot.product, lot.bin));
        let mut holdings = vec![Vec::new(); day.products.len()];
        for lots in lots.chunk_by(|a, b| (a.product, a.bin) == (b.product, b.bin)) {
            let pieces = lots.iter().fold(0, |sum, lot| lot.pieces.saturating_add(sum));
            holdings[lots[0].product].push(Holding { bin: lots[0].bin, pieces, drawn: 0 });
        }
        Self { day, is_within_reach: is_within_reach.collect(), holdings }
    }

    /// The index of a bin's holding among a product's.
    fn find(&self, product: usize, bin: usize) -> Option<usize> {
        self.holdings[product].binary_search_by_key(&bin, |holding| holding.bin).ok()
    }

    /// The bins within reach that have some of a product left, with their pieces.
    fn offers(&self, product: usize) -> impl Iterator<Item = (usize, u64)> {
        let all = self.holdings[product].iter().map(|holding| (holding.bin, holding.left()));
        all.filter(|&(bin, left)| left > 0 && self.is_within_reach[bin])
    }

    /// Every bin at which a route for this batch might stop, now or after others have drawn.
    pub fn candidates(&self, batch: &Batch) -> Vec<usize> {
        let mut free =
            Vec::from_iter(batch.lines.iter().filter(|it| it.bin.is_none()).map(|it| it.product));
        free.sort_unstable();
        free.dedup();
        let named =
            batch.lines.iter().filter_map(|line| line.bin).filter(|&bin| self.is_within_reach[bin]);
        named
            .chain(free.into_iter().flat_map(|product| self.offers(product).map(|it| it.0)))
            .collect()
    }

    /// What the stock can give a batch, and what it cannot. The lines that name their bins come
    /// first, and then the others in the order of the file.
    pub fn request(&self, batch: &Batch) -> (Vec<Demand>, Vec<Shortfall>) {
        let mut lines =
            Vec::from_iter(batch.lines.iter().enumerate().filter(|(_, it)| it.pieces > 0));
        lines.sort_by_key(|(_, line)| (line.product, line.bin.is_none()));
        let (mut demands, mut shortfalls) = (Vec::new(), Vec::new());
        for lines in lines.chunk_by(|a, b| a.1.product == b.1.product) {
            let (named, free) = lines.split_at(lines.partition_point(|it| it.1.bin.is_some()));
            let (product, mut reserved) = (lines[0].1.product, BTreeMap::<usize, u64>::new());
            let mut serve = |&(index, line): &(usize, &Line), spare: u64| {
                if spare < line.pieces {
                    shortfalls.push(Shortfall {
                        line: index,
                        pieces: line.pieces - spare,
                        cause: self.cause(line),
                    });
                }
                (spare > 0).then_some((index, spare.min(line.pieces)))
            };
            for (line, bin) in named.iter().filter_map(|line| Some((line, line.1.bin?))) {
                let taken = reserved.entry(bin).or_default();
                if let Some(line) = serve(line, self.spare_at(product, bin) - *taken) {
                    *taken += line.1;
                    demands.push(Demand { offers: vec![(bin, line.1)], lines: vec![line] });
                }
            }
            let offers = self.offers(product).take_while(|_| !free.is_empty());
            let mut offers = Vec::from_iter(
                offers.map(|(bin, left)| (bin, left - reserved.get(&bin).unwrap_or(&0))),
            );
            let (stock, mut wanted) =
                (offers.iter().fold(0, |sum, it| it.1.saturating_add(sum)), 0);
            let lines = Vec::from_iter(
                free.iter()
                    .filter_map(|line| serve(line, stock - wanted).inspect(|it| wanted += it.1)),
            );
            offers.iter_mut().for_each(|offer| offer.1 = offer.1.min(wanted));
            // If the lesser offers do not suffice together, a route needs a full one, and then no other.
            let lesser: u64 = offers.iter().map(|offer| offer.1).filter(|&it| it < wanted).sum();
            offers.retain(|offer| offer.1 > 0 && (offer.1 == wanted || lesser >= wanted));
            demands.extend((wanted > 0).then_some(Demand { offers, lines }));
        }
        (demands, shortfalls)
    }

    /// What a route can take of a product at one bin.
    fn spare_at(&self, product: usize, bin: usize) -> u64 {
        match self.find(product, bin) {
            _ if !self.is_within_reach[bin] => 0,
            _ if self.day.lots.is_none() => Offer::PLENTY,
            found => found.map_or(0, |index| self.holdings[product][index].left()),
        }
    }

    fn cause(&self, line: &Line) -> Cause {
        let holdings = &self.holdings[line.product];
        match line.bin {
            Some(bin) if !self.is_within_reach[bin] => Cause::BinOutOfReach,
            None if self.day.lots.is_none() => Cause::NoBin,
            _ if holdings.is_empty() => Cause::UnknownProduct,
            Some(_) => Cause::TooLittleInBin,
            None if holdings.iter().any(|it| it.left() > 0 && !self.is_within_reach[it.bin]) => {
                Cause::StockOutOfReach
            }
            None => Cause::TooLittleStock,
        }
    }

    /// Takes pieces of a product out of a bin.
    pub fn draw(&mut self, bin: usize, product: usize, pieces: u64) {
        assert!(
            pieces <= self.spare_at(product, bin),
            "a route takes only what its request offers"
        );
        if let Some(index) = self.find(product, bin) {
            self.holdings[product][index].drawn += pieces;
        }
    }

    /// What is left of each lot. A bin's first lots of a product are emptied first.
    pub fn into_left(mut self) -> Vec<u64> {
        let lots = self.day.lots.iter().flatten();
        let left = |lot: &Lot| {
            let index = self.find(lot.product, lot.bin).expect("each lot is in a holding");
            let drawn = &mut self.holdings[lot.product][index].drawn;
            let taken = if lot.pieces == Offer::PLENTY { 0 } else { lot.pieces.min(*drawn) };
            *drawn -= taken;
            lot.pieces - taken
        };
        lots.map(left).collect()
    }
}
