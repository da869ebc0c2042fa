//! Cuts on the stock of an order in pieces.
//!
//! A [`Tier`] has the row `s + Σ q·y ≥ d`, where s is its shortfall, q is a node's stock up to its
//! price and d is the demand. For a tour that avoids a set S, only the nodes outside S count.
//! Mixed-integer rounding (Marchand and Wolsey, 2001) turns that row into `s + Σ a·y ≥ b`, with no
//! a below 0. A tour that enters S crosses its boundary twice, so every tour obeys
//!
//! `b·x(δ(S)) + 2·Σ a·y + 2·s ≥ 2·b`.
//!
//! With the divisor 1 this is the row itself, and with a set it is Laporte, Riera-Ledesma and
//! Salazar's (2003) cut on what is bought there. With a large divisor it is a knapsack cover
//! inequality, in which the complemented nodes count as visited.

use ftsp_model::limits::MAX_PIECES;

use super::cut::{Cut, CutKind, Derivation, NodeSet, smaller_side};
use crate::common::problem::{Problem, Tier};

/// With this divisor, no complemented node keeps a coefficient.
pub const COVER_DIVISOR: u64 = 2 * MAX_PIECES;

/// Mixed-integer rounding of a row by one divisor.
#[derive(Clone, Copy)]
pub struct Rounding {
    divisor: i64,
    /// The right-hand side's remainder, from 1 to the divisor.
    remainder: i64,
    /// The rounded right-hand side, to which the complemented nodes' coefficients are still to be
    /// added.
    pub rhs: i64,
}

impl Rounding {
    /// `residual` is the demand, less the stock of the complemented nodes.
    pub fn new(residual: i64, divisor: u64) -> Self {
        let divisor = divisor as i64;
        let remainder = (residual - 1).rem_euclid(divisor) + 1;
        Self { divisor, remainder, rhs: remainder * ((residual - 1).div_euclid(divisor) + 1) }
    }

    /// The coefficient of the y of a node with this stock.
    #[inline]
    pub fn coefficient(self, stock: u64, is_complemented: bool) -> i64 {
        let Self { divisor, remainder, .. } = self;
        let (whole, part) = (stock as i64 / divisor, stock as i64 % divisor);
        let of_part =
            if is_complemented { (part + remainder - divisor).max(0) } else { part.min(remainder) };
        remainder * whole + of_part
    }
}

impl Cut {
    /// The stock cut of a tier on `set`, which may be empty.
    pub fn stock(
        problem: &Problem,
        set: NodeSet,
        tier: Tier,
        divisor: u64,
        complemented: NodeSet,
    ) -> Option<Self> {
        let stock = problem.stock().filter(|stock| stock.has(tier))?;
        (problem.excludes_tours(&set) && (1..=COVER_DIVISOR).contains(&divisor)).then_some(())?;
        let cover = stock.cover(tier);
        let mut holders = cover.holders_up_to(tier.level as usize);
        holders.retain(|&(node, _)| !set[node]);
        let counted: u64 = holders.iter().filter(|it| complemented[it.0]).map(|it| it.1).sum();
        let rounding = Rounding::new(cover.pieces as i64 - counted as i64, divisor);
        let terms =
            holders.iter().map(|&(node, q)| (node, rounding.coefficient(q, complemented[node])));
        let terms = Vec::from_iter(terms.filter(|term| term.1 > 0));
        let rhs =
            rounding.rhs + terms.iter().filter(|it| complemented[it.0]).map(|it| it.1).sum::<i64>();
        (1..=MAX_PIECES as i64).contains(&rhs).then_some(())?;
        if terms.is_empty() && stock.step(tier).is_none() {
            // The other families that the set's outside lacks give the same cut.
            return Self::entered(problem, CutKind::RoundedFamilyVisits, set);
        }
        let side = smaller_side(set.clone());
        let derivation = Derivation { tier, divisor, complemented, is_inverted: side != set };
        Some(Self {
            kind: if set.is_clear() { CutKind::Stock } else { CutKind::StockOutside },
            weight: rhs as i32,
            sets: vec![side],
            sides: Vec::new(),
            leaders: Vec::new(),
            visits: terms.into_iter().map(|(node, a)| (node, 2 * a.min(rhs) as i32)).collect(),
            rhs: 2 * rhs as i32,
            derivation: Some(Box::new(derivation)),
        })
    }

    /// The tier whose shortfall is in this cut, if it is a stock cut and the tier has one.
    pub fn shortfall(&self, problem: &Problem) -> Option<Tier> {
        let tier = self.derivation.as_ref()?.tier;
        problem.stock()?.step(tier).map(|_| tier)
    }
}
