//! The inverse of the basis, as LU factors with Forrest and Tomlin's updates.
//!
//! Each basic variable has the place of its pivot's row, so a solve works within one vector. An
//! update strikes its place out of U, and appends a spike. What the older spikes hold in its row
//! stays there: a solve sets that place's value aside while it passes them.

use std::sync::Arc;

use super::elimination::{Elimination, TINY};
use super::sparse::{Entry, Etas};
use super::sparse_triangle::SparseTriangle;
use super::triangle::Triangle;

/// Updates lose accuracy, so there are never more than this.
const MOST_UPDATES: usize = 200;
/// An elimination takes about as long as this many solves. It is due when the updates have slowed
/// the solves by that much in all.
const SOLVES_PER_ELIMINATION: usize = 60;

#[derive(Clone, Default)]
pub struct Factorisation {
    /// L, and U with each column divided by its diagonal entry. No update changes L, so copies share it.
    lower: Arc<Triangle>,
    lower_transposed: Arc<Triangle>,
    upper: Triangle,
    upper_transposed: SparseTriangle,
    reciprocals: Vec<f64>,
    /// The spike (new column of U) of each update, divided by its diagonal entry. `operations` has
    /// the row eta of each.
    spikes: Etas,
    operations: Etas,
    /// The partial results of the last [`Self::row`] and [`Self::solve`], which an update needs.
    half_row: Vec<Entry>,
    spike: Vec<Entry>,
    /// The number of entries in the fresh factors. `waste` sums, over the updates, the entries that
    /// they have added so far.
    size: usize,
    waste: usize,
}

impl Factorisation {
    /// Takes the factors of an elimination. A row without a pivot has a unit column.
    pub fn load(&mut self, elimination: &mut Elimination) {
        let Elimination { pivots, lower, upper, is_done, transposed, .. } = elimination;
        let rows = is_done.len();
        let mut is_unit = vec![true; rows];
        self.reciprocals.clear();
        self.reciprocals.resize(rows, 1.0);
        self.size = rows + lower.size();
        for pivot in pivots.iter() {
            let (reciprocal, entries) = (1.0 / pivot.value, upper.get_mut(pivot.column));
            (is_unit[pivot.row], self.reciprocals[pivot.row]) = (false, reciprocal);
            entries.iter_mut().for_each(|entry| entry.value *= reciprocal);
            self.size += entries.len();
        }
        // A row that was left without a pivot comes last in L, though first in U.
        let units = (0..rows).filter(|&row| is_unit[row]);
        let others = pivots.iter().map(|pivot| pivot.row);

        let empty = units.clone().map(|row| (row, &[][..]));
        let columns = pivots.iter().map(|pivot| (pivot.row, upper.get(pivot.column)));

        self.lower_transposed = Triangle::new(rows, lower.iter().rev()).into();
        transposed.transpose(rows, lower.iter());
        let order = others.clone().chain(units.clone());
        self.lower = Triangle::new(rows, order.map(|row| (row, transposed.get(row)))).into();

        self.upper_transposed.load(empty.chain(columns.clone()), MOST_UPDATES);
        transposed.transpose(rows, columns.rev());
        let order = others.rev().chain(units);
        self.upper = Triangle::new(rows, order.map(|row| (row, transposed.get(row))));

        self.spikes.clear();
        self.operations.clear();
        self.waste = 0;
    }

    pub fn is_fresh(&self) -> bool {
        self.spikes.count() == 0
    }

    pub fn needs_refactorisation(&self) -> bool {
        self.spikes.count() >= MOST_UPDATES || self.waste > SOLVES_PER_ELIMINATION * self.size
    }

    /// The spikes that no later one has replaced, oldest first.
    fn live_spikes(&self) -> impl DoubleEndedIterator<Item = (usize, &[Entry])> {
        let spikes = self.spikes.iter().enumerate();
        let live = spikes.filter(|&(number, _)| self.upper_transposed.is_live(number));
        live.map(|(_, spike)| spike)
    }

    /// FTRAN: multiplies `N` vectors by the inverse, in little more time than one takes. The first
    /// vector is the column that an update would bring in.
    pub fn solve<const N: usize>(&mut self, vectors: &mut [[f64; N]]) {
        self.lower.solve(vectors);
        for (place, entries) in self.operations.iter() {
            let sum = dot(entries, vectors);
            (0..N).for_each(|lane| vectors[place][lane] -= sum[lane]);
        }
        gather(vectors, &mut self.spike);
        let mut aside = Vec::with_capacity(self.spikes.count());
        for (place, entries) in self.live_spikes().rev() {
            aside.push((place, vectors[place]));
            scatter(entries, vectors[place], vectors);
        }
        aside.iter().for_each(|&(place, _)| vectors[place] = [0.0; N]);
        self.upper.solve(vectors);
        aside.into_iter().for_each(|(place, values)| vectors[place] = values);
        for (values, reciprocal) in vectors.iter_mut().zip(&self.reciprocals) {
            values.iter_mut().for_each(|value| *value *= reciprocal);
        }
    }

    /// BTRAN of a unit vector: writes the inverse's row for `place`, which an update would then
    /// replace.
    pub fn row(&mut self, place: usize, vector: &mut [f64]) {
        let unit = Entry::new(place, self.reciprocals[place]);
        self.upper_transposed.solve([unit], &mut self.half_row);
        self.finish_transposed(vector);
    }

    /// BTRAN: multiplies the inverse by a vector from the left.
    pub fn solve_transposed(&mut self, vector: &mut [f64]) {
        let scaled = vector.iter().zip(&self.reciprocals).map(|(value, factor)| value * factor);
        let given = scaled.enumerate().map(|(place, value)| Entry::new(place, value));
        self.upper_transposed.solve(given, &mut self.half_row);
        self.finish_transposed(vector);
    }

    /// Takes a BTRAN from its result after U through the updates and L.
    fn finish_transposed(&self, vector: &mut [f64]) {
        vector.fill(0.0);
        self.half_row.iter().for_each(|entry| vector[entry.index()] = entry.value);
        let vector = vector.as_chunks_mut::<1>().0;
        for (place, entries) in self.operations.iter().rev() {
            scatter(entries, vector[place], vector);
        }
        self.lower_transposed.solve(vector);
    }

    /// Puts the column of the last solve in the `place` of the last row. They meet in `pivot`.
    pub fn update(&mut self, place: usize, pivot: f64) {
        self.upper.strike(place);
        let diagonal = 1.0 / self.reciprocals[place];
        self.reciprocals[place] /= pivot;
        for (etas, entries, factor) in [
            (&mut self.operations, &self.half_row, -diagonal),
            (&mut self.spikes, &self.spike, self.reciprocals[place]),
        ] {
            let others = entries.iter().filter(|entry| entry.index() != place);
            etas.push(place, others.map(|entry| Entry::new(entry.index(), entry.value * factor)));
        }
        if let Some((_, spike)) = self.spikes.iter().next_back() {
            self.upper_transposed.update(place, spike);
        }
        self.waste += self.spikes.size() + self.operations.size();
    }
}

/// The product of a sparse vector with `N` dense ones. It keeps four partial sums, which the
/// processor can add in parallel.
#[inline]
fn dot<const N: usize>(entries: &[Entry], vectors: &[[f64; N]]) -> [f64; N] {
    let mut sums = [[0.0; N]; 4];
    let add = |sum: &mut [f64; N], entry: &Entry| {
        let values = vectors[entry.index()];
        (0..N).for_each(|lane| sum[lane] += entry.value * values[lane]);
    };
    let (fours, rest) = entries.as_chunks::<4>();
    fours.iter().for_each(|four| sums.iter_mut().zip(four).for_each(|(sum, e)| add(sum, e)));
    rest.iter().for_each(|entry| add(&mut sums[0], entry));
    std::array::from_fn(|lane| sums.iter().map(|sum| sum[lane]).sum())
}

/// Takes multiples of a sparse vector from `N` dense ones.
#[inline]
fn scatter<const N: usize>(entries: &[Entry], factors: [f64; N], vectors: &mut [[f64; N]]) {
    if factors.iter().map(|factor| factor.abs()).sum::<f64>() > TINY {
        for entry in entries {
            let target = &mut vectors[entry.index()];
            *target = std::array::from_fn(|lane| target[lane] - entry.value * factors[lane]);
        }
    }
}

/// Lists the first vector's values that are not 0. Those are few, and come in runs.
fn gather<const N: usize>(vectors: &[[f64; N]], entries: &mut Vec<Entry>) {
    const BLOCK: usize = 8;
    entries.clear();
    for (first, block) in (0..).step_by(BLOCK).zip(vectors.chunks(BLOCK)) {
        if block.iter().fold(0, |bits, values| bits | values[0].to_bits()) != 0 {
            let values = (first..).zip(block).filter(|(_, values)| values[0].abs() > TINY);
            entries.extend(values.map(|(index, values)| Entry::new(index, values[0])));
        }
    }
}
