//! A cut as a row of the LP, written in its sparsest form.
//!
//! By the degree rows, `x(δ(S))/2 = y(S) − x(E(S))`, so each of a cut's sets can be written on its
//! boundary or on its inner edges. A row is its cut divided by twice its weight's magnitude.

use std::sync::Arc;

use super::columns::Columns;
use crate::engine::model::cut::Cut;
use crate::engine::model::edge::Edge;

pub struct Row {
    pub cut: Arc<Cut>,
    /// For each of the cut's sets, whether it is written on its inner edges.
    inner: Vec<bool>,
    /// For how many solves in a row it has been basic.
    pub idle: u32,
}

impl Row {
    /// The row for `cut`, whose entries are added to `sum`.
    pub fn write(cut: Arc<Cut>, columns: &Columns, sum: &mut SparseSum) -> Self {
        let mut row = Self { inner: Vec::with_capacity(cut.sets.len()), cut, idle: 0 };
        let sign = row.sign();
        for set in &row.cut.sets {
            let touching = || set.ones().flat_map(|node| columns.at(node));
            let (mut crossing, mut inner_ends) = (0, 0);
            touching().for_each(|&(other, _)| match set[other] {
                true => inner_ends += 1,
                false => crossing += 1,
            });
            let inner = inner_ends / 2 + set.count_ones(..) <= crossing;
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
        for &(node, factor) in &row.cut.visits {
            sum.add(node, f64::from(factor) / row.divisor());
        }
        row
    }

    pub fn divisor(&self) -> f64 {
        f64::from(2 * self.cut.weight.abs())
    }

    /// The sign of the cut's weight.
    pub fn sign(&self) -> f64 {
        self.cut.weight.signum().into()
    }

    pub fn floor(&self) -> f64 {
        f64::from(self.cut.floor) / self.divisor()
    }

    pub fn coefficient(&self, edge: Edge) -> f64 {
        let (from, to) = edge.ends();
        let terms = self.cut.sets.iter().zip(&self.inner);
        let term = terms.map(|(set, inner)| match (inner, set[from], set[to]) {
            (true, true, true) => -1.0,
            (false, from, to) if from != to => 0.5,
            _ => 0.0,
        });
        self.sign() * term.sum::<f64>()
    }

    /// The nodes half of whose degree rows, times its sign, this row has had subtracted, with repeats.
    pub fn rewritten_nodes(&self) -> impl Iterator<Item = usize> {
        let sets = self.cut.sets.iter().zip(&self.inner);
        sets.filter(|(_, inner)| **inner).flat_map(|(set, _)| set.ones())
    }
}

/// Gathers a row's entries, adding up those of the same column.
#[derive(Default)]
pub struct SparseSum {
    values: Vec<f64>,
    touched: Vec<usize>,
}

impl SparseSum {
    fn add(&mut self, column: usize, value: f64) {
        if column >= self.values.len() {
            self.values.resize(column + 1, 0.0);
        }
        if self.values[column] == 0.0 {
            self.touched.push(column);
        }
        self.values[column] += value;
    }

    /// Hands over the entries that are not 0, and starts afresh.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let take = |column: usize| (column, std::mem::take(&mut self.values[column]));
        self.touched.drain(..).map(take).filter(|&(_, value)| value != 0.0)
    }
}
