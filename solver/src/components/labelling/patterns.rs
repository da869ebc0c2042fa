//! Lower bounds on the rest of a path, from pattern databases (Culberson and Schaeffer, 1998).
//!
//! A pattern is a few of the clauses. Held and Karp's program gives the shortest way to meet any
//! subset of them from any node, and a path that must meet more is no shorter.

use super::clauses::Mask;
use super::legs::{Legs, relax};
use crate::common::ranking::least;

/// A clause counts as this much less remote for each pattern that has it already.
const REPEAT_FACTOR: f64 = 0.6;

pub struct Pattern {
    /// Its clauses, by their numbers.
    clauses: Vec<usize>,
    /// For each subset of them and each node, the length of the rest of a path.
    rests: Vec<f64>,
}

impl Pattern {
    /// The pattern of so many clauses that lie far from each other, and from the path's ends.
    /// `uses` counts the patterns that have each.
    pub fn choose(
        legs: &Legs,
        clauses: &[Vec<usize>],
        size: usize,
        uses: &mut [i32],
        enough: f64,
    ) -> Self {
        let round_trip = |a: usize, b: usize| legs.from(a)[b] + legs.to(a)[b];
        let mut remoteness = Vec::from_iter(
            (0..legs.nodes).map(|node| legs.from(legs.ends[0])[node] + legs.to(legs.ends[1])[node]),
        );
        let mut chosen = Vec::new();
        while chosen.len() < size {
            let nearest = |clause: usize| {
                clauses[clause].iter().map(|&it| remoteness[it]).fold(f64::MAX, f64::min)
            };
            let open = (0..clauses.len()).filter(|clause| !chosen.contains(clause));
            let Some(next) = least(open, |it| -nearest(it) * REPEAT_FACTOR.powi(uses[it])) else {
                break;
            };
            // A clause with many nodes is met at no certain place.
            let spread = clauses[next].len() as f64;
            for (node, remoteness) in remoteness.iter_mut().enumerate() {
                let apart =
                    clauses[next].iter().map(|&it| round_trip(it, node)).fold(f64::MAX, f64::min);
                *remoteness = remoteness.min(spread * apart);
            }
            uses[next] += 1;
            chosen.push(next);
        }
        Self::new(legs, chosen, enough)
    }

    fn new(legs: &Legs, clauses: Vec<usize>, enough: f64) -> Self {
        let (nodes, mut pattern) = (legs.nodes, Self { clauses, rests: Vec::new() });
        let meets = legs.meets.iter().map(|&mask| pattern.subset(mask)).enumerate();
        let meets = Vec::from_iter(meets.filter(|&(_, met)| met > 0));
        pattern.rests = vec![enough; nodes << pattern.clauses.len()];
        pattern.rests[..nodes].copy_from_slice(legs.to(legs.ends[1]));
        for subset in 1..1 << pattern.clauses.len() {
            let (known, row) = pattern.rests.split_at_mut(subset * nodes);
            for &(next, met) in meets.iter().filter(|it| it.1 & subset > 0) {
                let rest = known[(subset & !met) * nodes + next];
                // A node that another improves on is of no use to any, by the triangle inequality.
                if rest < row[next] {
                    relax(&mut row[..nodes], rest, legs.to(next));
                }
            }
        }
        pattern
    }

    fn subset(&self, mask: Mask) -> usize {
        self.clauses
            .iter()
            .enumerate()
            .map(|(bit, &clause)| ((mask >> clause & 1) as usize) << bit)
            .sum()
    }

    /// Raises each node's bound on the rest of a path that has yet to meet the `open` clauses.
    pub fn raise(&self, open: Mask, bounds: &mut [f64]) {
        let rests = &self.rests[self.subset(open) * bounds.len()..];
        for (bound, &rest) in bounds.iter_mut().zip(rests) {
            *bound = if rest > *bound { rest } else { *bound };
        }
    }
}
