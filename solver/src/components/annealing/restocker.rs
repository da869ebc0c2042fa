//! The state of [restocking](super::restock) that a working route keeps between moves.

use super::basket::Basket;
use crate::common::problem::Stock;

/// An unvisited node that may be added.
pub struct Candidate {
    pub node: usize,
    /// Its cheapest detour. This is too low if the leg that it had in mind has gone since.
    pub detour: f64,
    /// The random factor of its detour.
    pub bias: f64,
    pub is_barred: bool,
}

/// The purchase of a working route, and the memory that the next repair uses again.
pub struct Restocker<'a> {
    pub stock: &'a Stock<'a>,
    pub basket: Basket<'a>,
    pub candidates: Vec<Candidate>,
    /// What each piece of a family counts towards a node's relief.
    pub weights: Vec<f64>,
    /// For each node, how much of what is lacking it holds.
    pub reliefs: Vec<f64>,
    /// Whether the ruin has added or dropped each node.
    pub is_changed: Vec<bool>,
}

impl<'a> Restocker<'a> {
    pub fn new(stock: &'a Stock<'a>, nodes: usize) -> Self {
        // A piece counts for more where places hold fewer, and where fewer places hold any.
        let weights = stock.covers.iter().map(|cover| {
            let total: u64 = cover.holders.iter().map(|holder| holder.1).sum();
            (cover.holders.len() as f64).sqrt() / total.max(1) as f64
        });
        Self {
            stock,
            basket: Basket::new(stock, nodes),
            candidates: Vec::new(),
            weights: weights.collect(),
            reliefs: vec![0.0; nodes],
            is_changed: vec![false; nodes],
        }
    }
}
