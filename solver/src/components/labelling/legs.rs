//! The legs between the nodes on a grid, shortened to paths so that the triangle inequality holds.

use super::clauses::Mask;
use crate::common::problem::Problem;
use crate::common::stop::Stop;

pub struct Legs {
    pub nodes: usize,
    /// Where a path starts and ends.
    pub ends: [usize; 2],
    /// The clauses that each node meets.
    pub meets: Vec<Mask>,
    /// Whole numbers, row by row. None is above the length that is enough to rule a path out.
    from: Vec<f64>,
    /// The same, with a row for each destination.
    to: Vec<f64>,
    /// For each leg, the clauses of the nodes that it could call at on its way for nothing.
    passed: Vec<Mask>,
}

impl Legs {
    /// `None` if the run has stopped.
    pub fn new(
        problem: &Problem,
        ends: [usize; 2],
        clauses: &[Vec<usize>],
        on_grid: impl Fn(f64) -> f64,
        stop: Stop,
    ) -> Option<Self> {
        let (nodes, mut meets) = (problem.nodes, vec![0; problem.nodes]);
        for (bit, clause) in clauses.iter().enumerate() {
            clause.iter().for_each(|&node| meets[node] |= 1 << bit);
        }
        let mut from = Vec::from_iter(
            (0..nodes * nodes).map(|leg| on_grid(problem.cost(leg / nodes, leg % nodes))),
        );
        let row = |legs: &[f64], node: usize| legs[node * nodes..][..nodes].to_vec();
        for middle in (0..nodes).filter(|node| !ends.contains(node)) {
            (middle % 32 > 0 || !stop()).then_some(())?;
            let onward = row(&from, middle);
            for legs in from.chunks_mut(nodes) {
                relax(legs, legs[middle], &onward);
            }
        }
        let mut passed = vec![0; nodes * nodes];
        for (legs, passed) in from.chunks(nodes).zip(passed.chunks_mut(nodes)) {
            for (middle, onward) in
                from.chunks(nodes).enumerate().filter(|it| meets[it.0] > 0 && legs[it.0] > 0.0)
            {
                let (first, met) = (legs[middle], meets[middle]);
                for ((passed, &direct), &second) in passed.iter_mut().zip(legs).zip(onward) {
                    *passed |= if (second > 0.0) & (first + second <= direct) { met } else { 0 };
                }
            }
        }
        let to = (0..nodes * nodes).map(|leg| from[leg % nodes * nodes + leg / nodes]).collect();
        Some(Self { nodes, ends, meets, from, to, passed })
    }

    pub fn from(&self, node: usize) -> &[f64] {
        &self.from[node * self.nodes..][..self.nodes]
    }

    pub fn to(&self, node: usize) -> &[f64] {
        &self.to[node * self.nodes..][..self.nodes]
    }

    pub fn passed_from(&self, node: usize) -> &[Mask] {
        &self.passed[node * self.nodes..][..self.nodes]
    }
}

/// Lowers each known length to `first` plus its leg.
#[inline]
pub fn relax(known: &mut [f64], first: f64, legs: &[f64]) {
    for (known, leg) in known.iter_mut().zip(legs) {
        *known = if first + leg < *known { first + leg } else { *known };
    }
}
