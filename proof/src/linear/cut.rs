//! Inequalities that every tour obeys, each derived from its witness.
//!
//! `y` counts a tour's visits to some nodes, and `x(δ(S))` its edges across the boundary of S.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::case::{Disjunction, Set, read_set};
use super::stock_cut::StockTerms;
use crate::budget::{Budget, Held};
use crate::fault::{Result, require};
use crate::problem::Problem;
use crate::reader::Reader;

/// `weight · x(F) + Σ (x(δ(A ∪ B)) + x(A : B)) + Σ factor · y ≥ rhs`, over its teeth (A, B). F holds the
/// edges that lie in an odd number of `δ(set)` and the sets `A : B` of edges between a tooth's sides.
pub struct Cut<'a> {
    pub set: Set<'a>,
    pub weight: i64,
    pub teeth: Vec<[Set<'a>; 2]>,
    pub factors: Vec<(usize, i64)>,
    /// These are on its left too.
    pub stock: Option<StockTerms>,
    pub rhs: i64,
    /// It holds only in the cases within this branch.
    pub premise: Option<(Disjunction<'a>, bool)>,
}

impl<'a> Cut<'a> {
    pub fn read(
        problem: &Problem,
        sets: &[Set<'a>],
        reader: &mut Reader,
        budget: &'a Budget,
    ) -> Result<Held<'a, Self>> {
        let (kind, set) = (reader.below(9)?, read_set(sets, reader)?);
        let (teeth, factors, stock) = Default::default();
        let mut cut =
            Self { set: Arc::clone(&set), weight: 1, teeth, factors, stock, rhs: 2, premise: None };
        let mut outside = FixedBitSet::clone(&set);
        outside.toggle_range(..);
        match kind {
            // A tour that visits the node goes in and out of its side.
            0 => {
                let node = reader.below(problem.nodes)?;
                let side = if set[node] { &**set } else { &outside };
                require(problem.is_left(side), "a node's side may hold a whole tour")?;
                (cut.factors, cut.rhs) = (vec![(node, -2)], 0);
            }
            1 => require(
                problem.is_left(&set) && problem.is_left(&outside),
                "one side may hold a whole tour",
            )?,
            // A tour that avoids the set visits `count` of the sharers.
            2 => {
                let family = &problem.families[reader.below(problem.families.len())?];
                let (count, sharers) = (reader.below(problem.nodes)? + 1, read_set(sets, reader)?);
                let others = family.members.iter().filter(|&&node| !set[node] && !sharers[node]);
                require(
                    others.count() + count <= family.visits,
                    "a family can do without its sharers",
                )?;
                require(problem.is_left(&set), "a shared set may hold a whole tour")?;
                cut.factors = sharers.ones().map(|node| (node, 2)).collect();
                (cut.weight, cut.rhs) = (count as i64, 2 * count as i64);
            }
            3 => {
                let entered = read_set(sets, reader)?;
                require(entered.is_subset(&set), "the entered set is not within the cut's")?;
                require(problem.is_left(&set), "an entered set may hold a whole tour")?;
                cut.premise = Some((Disjunction::Enter(entered), true));
            }
            4 => {
                let branch = reader.flag()?;
                (cut.weight, cut.rhs) = if branch { (1, 4) } else { (-1, -2) };
                cut.premise = Some((Disjunction::Reenter(set), branch));
            }
            5 => {
                let twins = &problem.twins[reader.below(problem.nodes)?];
                let is_place = set.ones().eq(twins.clone()) || outside.ones().eq(twins.clone());
                require(is_place, "the set is not the nodes of one place")?;
                (cut.weight, cut.rhs) = (-1, -2);
            }
            6 => cut.read_teeth(problem, sets, reader, budget)?,
            // A tour that visits both sides crosses between them twice.
            7 => {
                let (a, b) = (reader.below(problem.nodes)?, reader.below(problem.nodes)?);
                require(set[a] != set[b], "the set does not part its pair")?;
                (cut.factors, cut.rhs) = (vec![(a, -2), (b, -2)], -2);
            }
            _ => cut.stock = Some(StockTerms::read(problem, &set, sets, reader)?),
        }
        budget.hold(cut.bytes(), cut)
    }

    /// Call `x(δ(A ∪ B)) + x(A : B) − 2·y(A') − 2·y(B') + 1` a tooth's slack, for the leaders A' and B'. It
    /// is never negative, and 0 only if `x(A : B)` is 1. If all are 0, the tour uses an edge of F, or it
    /// would cross `δ(set)` an odd number of times. So the slacks and `x(F)` add up to at least 1.
    fn read_teeth(
        &mut self,
        problem: &Problem,
        sets: &[Set<'a>],
        reader: &mut Reader,
        budget: &Budget,
    ) -> Result<()> {
        let count = reader.below(4 * problem.nodes)?;
        require(count % 2 == 1, "the number of teeth is even")?;
        self.rhs = 1 - count as i64;
        for _ in 0..count {
            let sides = [read_set(sets, reader)?, read_set(sets, reader)?];
            require(sides[0].is_disjoint(&sides[1]), "a tooth's sides overlap")?;
            require(
                problem.is_left(&(&**sides[0] | &**sides[1])),
                "a tooth may hold a whole tour",
            )?;
            for side in &sides {
                let leader = reader.below(problem.nodes)?;
                require(side[leader], "a leader is not in its side")?;
                let alone = [leader];
                let rivals = problem.rivals(leader).unwrap_or(&alone);
                if problem.rivals(leader).is_some() && rivals.iter().all(|&node| side[node]) {
                    self.rhs += 2;
                } else {
                    self.factors
                        .extend(rivals.iter().filter(|&&node| side[node]).map(|&node| (node, -2)));
                }
            }
            self.teeth.push(sides);
            budget.hold(self.bytes(), ())?;
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        let of_stock = self.stock.as_ref().map_or(0, |stock| stock.factors.len());
        32 * (self.teeth.len() + self.factors.len()) + 16 * of_stock
    }

    /// At least the size of any of its coefficients of an edge or a visit.
    pub fn reach(&self) -> i64 {
        let factors: i64 = self.factors.iter().map(|(_, factor)| factor.abs()).sum();
        self.weight.abs()
            + self.teeth.len() as i64
            + factors
            + if self.stock.is_some() { 3 } else { 0 }
    }
}
