//! The terms of a stock cut, derived from a level's row by mixed-integer rounding.
//!
//! A tour that avoids the cut's set obeys `s + Σ q·y ≥ d` over the other nodes, for a level's shortfall
//! s and their stocks q up to its price. Write `1 − y` for the complemented nodes' `y`, and round by a
//! divisor. That gives `s + Σ a·y ≥ b`, in which no a is negative. A tour that enters the set crosses its
//! boundary twice, so every tour obeys `x(δ(S)) + (2/b)·(s + Σ a·y) ≥ 2`.

use fixedbitset::FixedBitSet;
use ftsp_model::limits::MAX_PIECES;

use super::case::{Set, read_set};
use crate::fault::{Result, require};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::stock::{Charges, FINE_BITS};

/// `(2/b)·(s + Σ a·y)`.
pub struct StockTerms {
    /// The family and the level of s.
    shortfall: [usize; 2],
    /// Each node with its a, which is at most b.
    pub factors: Vec<(usize, i64)>,
    b: i64,
}

impl StockTerms {
    pub fn read(
        problem: &Problem,
        avoided: &FixedBitSet,
        sets: &[Set],
        reader: &mut Reader,
    ) -> Result<Self> {
        let family = reader.below(problem.lines.len())?;
        let line = &problem.lines[family];
        let level = reader.below(line.levels.len())?;
        let divisor = reader.below(2 * MAX_PIECES as usize)? as i64 + 1;
        let complemented = read_set(sets, reader)?;
        require(level >= line.base, "a level below the base has no cuts")?;
        require(problem.is_left(avoided), "a stock cut's set may hold a whole tour")?;

        let mut stocks = line.holdings(level + 1);
        stocks.retain(|&node, _| !avoided[node]);
        let signed = |(&node, &q): (&usize, &u64)| {
            (node, if complemented[node] { -(q as i64) } else { q as i64 })
        };
        let residual =
            line.pieces as i64 + stocks.iter().map(signed).map(|(_, q)| q.min(0)).sum::<i64>();
        let remainder = (residual - 1).rem_euclid(divisor) + 1;
        let round =
            |q: i64| remainder * q.div_euclid(divisor) + remainder.min(q.rem_euclid(divisor));
        let mut factors =
            Vec::from_iter(stocks.iter().map(signed).map(|(node, q)| (node, round(q))));
        let b = round(residual) - factors.iter().map(|&(_, a)| a.min(0)).sum::<i64>();
        require(
            (1..=MAX_PIECES as i64).contains(&b),
            "a stock cut's right-hand side is out of range",
        )?;
        factors.iter_mut().for_each(|(_, a)| *a = a.abs().min(b));
        Ok(Self { shortfall: [family, level], factors, b })
    }

    /// Charges the terms, times a multiplier. The charge for a piece is rounded up, which only
    /// weakens the cut.
    pub fn charge(&self, multiplier: i64, charges: &mut Charges) {
        let per_piece = ((2 * multiplier as u128) << FINE_BITS).div_ceil(self.b as u128) as i128;
        *charges.shortfalls.entry(self.shortfall).or_default() += per_piece;
        self.factors
            .iter()
            .for_each(|&(node, a)| charges.visits[node] += per_piece * i128::from(a));
    }
}
