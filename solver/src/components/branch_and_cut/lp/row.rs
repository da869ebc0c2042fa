//! A cut as a row of the LP, written in its sparsest form.
//!
//! By the degree rows, `x(δ(S))/2 = y(S) − x(E(S))`, so each of a cut's sets can be written on its
//! boundary or on its inner edges. By a family's row, any number can be taken from the factors of
//! all its members. A row is its cut divided by twice its weight's magnitude.

use std::sync::Arc;

use super::columns::Columns;
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::cut::{Cut, NodeSet};
use crate::components::branch_and_cut::model::edge::Edge;

/// A smaller share of a demand is raised to this. That weakens the row, and spares the simplex
/// method a tiny pivot.
const LEAST_STOCK_ENTRY: f64 = 1e-5;

pub struct Row {
    pub cut: Arc<Cut>,
    /// For each of the cut's sets, whether it is written on its inner edges.
    inner: Vec<bool>,
    /// The families whose rows have been subtracted, and how often.
    pub families: Vec<(usize, f64)>,
    /// The sum of the terms that have been moved to the right-hand side.
    pub constant: f64,
    /// The number of consecutive solves in which the row has been basic.
    pub age: u32,
}

impl Row {
    /// Writes `cut` as a row, whose entries are added to `sum`. The `fixed` visits are constants.
    pub fn write(
        cut: Arc<Cut>,
        problem: &Problem,
        (columns, fixed): (&Columns, &[Option<bool>]),
        sum: &mut SparseSum,
    ) -> Self {
        let (inner, families) = (Vec::with_capacity(cut.sets.len()), Vec::new());
        let mut row = Self { cut, inner, families, constant: 0.0, age: 0 };
        let sign = row.sign();
        for set in &row.cut.sets {
            let touching = || set.ones().flat_map(|node| columns.at(node));
            let (mut ends, mut inner_ends, mut open) = (0, 0, 0);
            for node in set.ones() {
                open += usize::from(fixed[node].is_none());
                ends += columns.at(node).len();
                inner_ends += columns.at(node).iter().filter(|&&(other, _)| set[other]).count();
            }
            let inner = inner_ends / 2 + open / 2 <= ends - inner_ends;
            // An inner edge is met from both of its ends.
            let half = sign * if inner { -0.5 } else { 0.5 };
            touching().filter(|&&(other, _)| set[other] == inner).for_each(|&(_, column)| {
                sum.add(column, half);
            });
            if inner {
                set.ones().for_each(|node| sum.add(node, sign));
            }
            row.inner.push(inner);
        }
        for (column, surcharge) in row.cut.surcharges(|node| columns.at(node).iter().copied()) {
            sum.add(column, surcharge as f64);
        }
        let least = if row.cut.derivation.is_some() { LEAST_STOCK_ENTRY } else { f64::MIN };
        for &(node, factor) in &row.cut.visits {
            sum.add(node, (f64::from(factor) / row.divisor()).max(least));
        }
        if let Some((stock, tier)) = problem.stock().zip(row.cut.shortfall(problem)) {
            let column = columns.find_shortfall(tier).expect("the column comes before its row");
            sum.add(column, 2.0 * stock.cover(tier).pieces as f64 / row.divisor());
        }
        row.simplify_visits(problem, fixed, sum);
        row
    }

    fn simplify_visits(&mut self, problem: &Problem, fixed: &[Option<bool>], sum: &mut SparseSum) {
        let nodes = sum.touched.iter().filter(|&&column| column < problem.nodes);
        let mut families = Vec::from_iter(nodes.filter_map(|&node| problem.cover_of(node)));
        families.sort_unstable();
        families.dedup();
        for index in families {
            let family = &problem.covers()[index];
            let open = family.members().iter().copied().filter(|&node| fixed[node].is_none());
            let mut factors = open.map(|node| sum.get(node));
            let Some(common) = factors.clone().find(|&factor| factor != 0.0) else { continue };
            let vote = |factor| i32::from(factor == common) - i32::from(factor == 0.0);
            if factors.by_ref().map(vote).sum::<i32>() > 0 {
                family.members().iter().for_each(|&node| sum.add(node, -common));
                self.constant += common * family.demand() as f64;
                self.families.push((index, common));
            }
        }
        for &node in sum.touched.iter().filter(|&&column| column < problem.nodes) {
            if let Some(visited) = fixed[node] {
                self.constant += f64::from(visited) * std::mem::take(&mut sum.values[node]);
            }
        }
    }

    pub fn divisor(&self) -> f64 {
        f64::from(2 * self.cut.weight.abs())
    }

    /// The sign of the cut's weight.
    pub fn sign(&self) -> f64 {
        self.cut.weight.signum().into()
    }

    pub fn rhs(&self) -> f64 {
        f64::from(self.cut.rhs) / self.divisor() - self.constant
    }

    pub fn coefficient(&self, edge: Edge) -> f64 {
        let (from, to) = edge.ends();
        let terms = self.cut.sets.iter().zip(&self.inner);
        let term = terms.map(|(set, inner)| match (inner, set[from], set[to]) {
            (true, true, true) => -1.0,
            (false, from, to) if from != to => 0.5,
            _ => 0.0,
        });
        self.sign() * term.sum::<f64>() + self.cut.surcharge(from, to) as f64
    }

    /// The nodes in any of the cut's sets. An edge with no end among them has no coefficient.
    pub fn reach(&self) -> NodeSet {
        let (first, others) = (self.cut.sets[0].clone(), &self.cut.sets[1..]);
        others.iter().fold(first, |mut all, set| {
            all.union_with(set);
            all
        })
    }

    /// The nodes of the sets that are written on their inner edges, with repeats. Each time, half
    /// of the node's degree rows, times the sign, has been subtracted from this row.
    pub fn rewritten_nodes(&self) -> impl Iterator<Item = usize> {
        let sets = self.cut.sets.iter().zip(&self.inner);
        sets.filter(|(_, inner)| **inner).flat_map(|(set, _)| set.ones())
    }
}

/// A sparse accumulator, which adds up the entries of a row by column.
#[derive(Default)]
pub struct SparseSum {
    values: Vec<f64>,
    touched: Vec<usize>,
}

impl SparseSum {
    fn get(&self, column: usize) -> f64 {
        self.values.get(column).copied().unwrap_or(0.0)
    }

    fn add(&mut self, column: usize, value: f64) {
        if column >= self.values.len() {
            self.values.resize(column + 1, 0.0);
        }
        if self.values[column] == 0.0 {
            self.touched.push(column);
        }
        self.values[column] += value;
    }

    /// Returns the entries that are not 0, and leaves the accumulator empty.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let take = |column: usize| (column, std::mem::take(&mut self.values[column]));
        self.touched.drain(..).map(take).filter(|&(_, value)| value.abs() > 1e-12)
    }
}
