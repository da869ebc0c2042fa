//! What a route buys of an order in pieces, and what each node is worth to that purchase.
//!
//! A family's offers are sorted by price, and only the first few bear on its purchase. So adding or
//! dropping a node changes few families, and each of those is priced again from the front.

use crate::common::problem::{Stock, Supplies};
use crate::common::route::Route;

/// One family's part in the purchase.
struct Line {
    cost: f64,
    /// What each of the first offers adds to its node's worth. No later offer can matter.
    worths: Vec<f64>,
    is_stale: bool,
}

/// Some pieces of the offer with a rank, at its price.
#[derive(Clone, Copy)]
struct Lot {
    rank: usize,
    price: f64,
    pieces: u64,
}

pub struct Basket<'a> {
    stock: &'a Stock<'a>,
    pub supplies: Supplies<'a>,
    is_visited: Vec<bool>,
    lines: Vec<Line>,
    stale: Vec<usize>,
    /// For each node, how much dearer the purchase is without it than with it. Pieces that no
    /// visited node holds count at their family's highest price. It is only an estimate where a
    /// node has two offers of one family.
    worths: Vec<f64>,
    /// Scratch space for one family's lots at the visited nodes, cheapest first.
    bought: Vec<Lot>,
    spare: Vec<Lot>,
}

impl<'a> Basket<'a> {
    /// The basket of a route that visits nothing.
    pub fn new(stock: &'a Stock<'a>, nodes: usize) -> Self {
        let line = |index: usize| {
            let cover = &stock.covers[index];
            Line {
                cost: cover.purchase(|_| false),
                worths: Vec::new(),
                is_stale: cover.levels() > 1,
            }
        };
        let lines = Vec::from_iter((0..stock.covers.len()).map(line));
        Self {
            stock,
            supplies: Supplies::empty(stock),
            is_visited: vec![false; nodes],
            stale: (0..lines.len()).filter(|&index| lines[index].is_stale).collect(),
            lines,
            worths: vec![0.0; nodes],
            bought: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Becomes the basket of `route`.
    pub fn follow(&mut self, route: &Route) {
        for node in 0..self.is_visited.len() {
            if self.is_visited[node] != route.visits(node) {
                self.turn(node);
            }
        }
        self.settle();
    }

    /// Adds a node that is not visited, or drops one that is.
    pub fn toggle(&mut self, node: usize) {
        self.turn(node);
        self.settle();
    }

    #[inline]
    pub fn worth(&self, node: usize) -> f64 {
        self.worths[node]
    }

    pub fn purchase(&self) -> f64 {
        self.lines.iter().map(|line| line.cost).sum()
    }

    fn turn(&mut self, node: usize) {
        self.is_visited[node] ^= true;
        self.supplies.count(node, if self.is_visited[node] { 1 } else { -1 });
        for holding in self.stock.holdings(node) {
            let line = &mut self.lines[holding.cover];
            if holding.rank < line.worths.len() && !std::mem::replace(&mut line.is_stale, true) {
                self.stale.push(holding.cover);
            }
        }
    }

    fn settle(&mut self) {
        while let Some(index) = self.stale.pop() {
            self.reprice(index);
        }
    }

    fn reprice(&mut self, index: usize) {
        let reach = self.buy(index);
        let Self { stock, lines, worths, bought, spare, .. } = self;
        let (offers, line) = (stock.covers[index].offers, &mut lines[index]);
        line.is_stale = false;
        line.cost = bought.iter().map(|lot| lot.price * lot.pieces as f64).sum();
        offers.iter().zip(line.worths.drain(..)).for_each(|(it, worth)| worths[it.node] -= worth);
        let dearest = bought.last().map_or(0.0, |lot| lot.price);
        for offer in &offers[..reach] {
            let is_cheaper = offer.price < dearest && !self.is_visited[offer.node];
            let replaced = bought.iter().rev().take_while(|lot| lot.price > offer.price);
            line.worths.push(if is_cheaper {
                excess(replaced, offer.stock, offer.price)
            } else {
                0.0
            });
        }
        for lot in bought.iter().filter(|lot| lot.rank < reach) {
            let others = spare.iter().filter(|other| other.rank != lot.rank);
            line.worths[lot.rank] = excess(others, lot.pieces, lot.price);
        }
        offers.iter().zip(&line.worths).for_each(|(offer, worth)| worths[offer.node] += worth);
    }

    /// Lists the lots that are bought of a family, and enough spare ones to replace any of those.
    /// Returns how many offers that took.
    fn buy(&mut self, index: usize) -> usize {
        let (cover, is_visited) = (&self.stock.covers[index], &self.is_visited);
        self.bought.clear();
        self.spare.clear();
        let (mut lacking, mut reserve) = (cover.pieces, 0);
        for (rank, offer) in cover.offers.iter().enumerate().filter(|(_, it)| is_visited[it.node]) {
            let lot = |pieces| Lot { rank, price: offer.price, pieces };
            if lacking > 0 {
                let taken = lacking.min(offer.stock);
                self.bought.push(lot(taken));
                self.spare.extend((taken < offer.stock).then(|| lot(offer.stock - taken)));
                (lacking, reserve) = (lacking - taken, reserve.max(taken));
            } else {
                self.spare.push(lot(offer.stock));
                reserve = reserve.saturating_sub(offer.stock);
                if reserve == 0 {
                    return rank + 1;
                }
            }
        }
        let price = cover.price(cover.levels() - 1);
        let elsewhere = |pieces| Lot { rank: usize::MAX, price, pieces };
        self.bought.extend((lacking > 0).then(|| elsewhere(lacking)));
        self.spare.push(elsewhere(reserve));
        cover.offers.len()
    }
}

/// How much more the first `pieces` of some lots cost than they would at `price`.
#[inline]
fn excess<'a>(lots: impl Iterator<Item = &'a Lot>, mut pieces: u64, price: f64) -> f64 {
    let mut sum = 0.0;
    for lot in lots {
        let moved = pieces.min(lot.pieces);
        sum += (lot.price - price) * moved as f64;
        pieces -= moved;
        if pieces == 0 {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use ftsp_model::{Costs, Instance, Order};
    use rand::Rng;

    use super::*;
    use crate::testing::{balanced_order, problem_of, rng};

    #[test]
    fn the_purchase_and_each_worth_follow_any_changes() {
        for seed in 0..20 {
            let (base, rng) = (balanced_order(12, seed), &mut rng(seed));
            let mut lines = base.order().unwrap().lines.clone();
            for line in &mut lines {
                line.offers.sort_by_key(|offer| offer.node);
                line.offers.dedup_by_key(|offer| offer.node);
                line.pieces -= line.lacking();
            }
            let free = Costs::Matrix(vec![0.0; 144]);
            let instance = Instance::in_pieces(free, Order::new(lines), base.shape()).unwrap();
            let problem = problem_of(&instance);
            let stock = problem.stock().unwrap();
            let (mut basket, mut visited) = (Basket::new(stock, 12), [false; 12]);
            for node in (0..200).map(|_| rng.random_range(0..12)) {
                basket.toggle(node);
                visited[node] ^= true;
                assert_eq!(basket.purchase(), stock.purchase(|node| visited[node]));
                assert_eq!(basket.supplies.are_enough(), stock.is_met_by(|node| visited[node]));
                for node in 0..12 {
                    let purchase =
                        |with| stock.purchase(|it| if it == node { with } else { visited[it] });
                    assert_eq!(basket.worth(node), purchase(false) - purchase(true));
                }
            }
        }
    }
}
