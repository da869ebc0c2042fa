//! The inverse of the basis, as LU factors with Forrest and Tomlin's updates.
//!
//! Each basic variable has the place of its pivot's row, so a solve works within one vector.

use super::elimination::{Elimination, TINY};
use super::sparse::{Entry, Etas, Lists};

/// Room for updates in each row of U.
const SPARE_ROOM: usize = 4;
/// Updates lose accuracy, so there are never more than this.
const MOST_UPDATES: usize = 150;
/// An elimination takes about as long as this many solves. It is due when the updates have slowed
/// the solves by that much in all.
const SOLVES_PER_ELIMINATION: usize = 30;

#[derive(Clone, Default)]
pub struct Inverse {
    /// L by columns, first to last, and by rows, last to first.
    lower: Etas,
    lower_rows: Etas,
    /// The row operation of each update.
    updates: Etas,
    /// U without its diagonal.
    upper: Lists,
    upper_rows: Lists,
    reciprocals: Vec<f64>,
    /// The places in the order that makes U triangular. The first `units` hold unit columns.
    order: Vec<u32>,
    units: usize,
    /// What the last [`Self::row`] and [`Self::solve`] had halfway, which an update needs.
    half_row: Vec<Entry>,
    spike: Vec<Entry>,
    update_count: usize,
    /// The entries of fresh factors, those that updates have added, and the sum of that over time.
    size: usize,
    growth: usize,
    waste: usize,
}

impl Inverse {
    /// Takes the factors of an elimination. A row without a pivot has a unit column.
    pub fn load(&mut self, elimination: &Elimination) {
        let Elimination { pivots, lower, upper, is_done, .. } = elimination;
        let rows = is_done.len();
        let mut is_unit = vec![true; rows];
        self.reciprocals.clear();
        self.reciprocals.resize(rows, 1.0);
        self.upper.reset((0..rows).map(|_| 0));
        self.size = rows + lower.size();
        for pivot in pivots {
            (is_unit[pivot.row], self.reciprocals[pivot.row]) = (false, 1.0 / pivot.value);
            self.upper.replace(pivot.row, upper.get(pivot.column).iter().copied());
            self.size += upper.get(pivot.column).len();
        }
        self.order.clear();
        self.order.extend((0..rows as u32).filter(|&row| is_unit[row as usize]));
        self.units = self.order.len();
        self.order.extend(pivots.iter().map(|pivot| pivot.row as u32));

        self.lower.clone_from(lower);
        self.upper_rows.transpose(rows, 0, lower.iter());
        self.lower_rows.clear();
        // A row that was left without a pivot comes last in L, though first in U.
        let (units, others) = self.order.split_at(self.units);
        for row in units.iter().chain(others.iter().rev()).map(|&row| row as usize) {
            self.lower_rows.push(row, self.upper_rows.get(row).iter().copied());
        }
        let columns = pivots.iter().map(|pivot| (pivot.row, self.upper.get(pivot.row)));
        self.upper_rows.transpose(rows, SPARE_ROOM, columns);
        self.updates.clear();
        (self.update_count, self.growth, self.waste) = (0, 0, 0);
    }

    pub fn is_fresh(&self) -> bool {
        self.update_count == 0
    }

    pub fn is_stale(&self) -> bool {
        self.update_count >= MOST_UPDATES || self.waste > SOLVES_PER_ELIMINATION * self.size
    }

    /// Multiplies `N` vectors by the inverse, for little more than the price of one. The first is
    /// the column that an update would bring in.
    pub fn solve<const N: usize>(&mut self, vectors: &mut [[f64; N]]) {
        let is_zero =
            |values: &[f64; N]| values.iter().map(|value| value.abs()).sum::<f64>() < TINY;
        let scatter = |vectors: &mut [[f64; N]], entries: &[Entry], values: [f64; N]| {
            for entry in entries {
                let target = &mut vectors[entry.index()];
                (0..N).for_each(|lane| target[lane] -= entry.value * values[lane]);
            }
        };
        for (place, entries) in self.lower.iter() {
            if !is_zero(&vectors[place]) {
                scatter(vectors, entries, vectors[place]);
            }
        }
        for (place, entries) in self.updates.iter() {
            let mut sum = vectors[place];
            for entry in entries {
                let source = &vectors[entry.index()];
                (0..N).for_each(|lane| sum[lane] -= entry.value * source[lane]);
            }
            vectors[place] = sum;
        }
        gather(vectors.iter().map(|values| values[0]), &mut self.spike);
        for place in self.order[self.units..].iter().rev().map(|&place| place as usize) {
            if !is_zero(&vectors[place]) {
                let values = vectors[place].map(|value| value * self.reciprocals[place]);
                vectors[place] = values;
                scatter(vectors, self.upper.get(place), values);
            }
        }
    }

    /// Writes the inverse's row for `place`, which an update would then replace.
    pub fn row(&mut self, place: usize, vector: &mut [f64]) {
        vector.fill(0.0);
        vector[place] = 1.0;
        self.solve_transposed(vector, self.rank(place));
    }

    /// Multiplies the inverse by a vector from the left. The vector is 0 before the `first` pivot.
    pub fn solve_transposed(&mut self, vector: &mut [f64], first: usize) {
        let scatter = |vector: &mut [f64], entries: &[Entry], value: f64| {
            entries.iter().for_each(|entry| vector[entry.index()] -= entry.value * value);
        };
        self.half_row.clear();
        for place in self.order[first..].iter().map(|&place| place as usize) {
            if vector[place].abs() > TINY {
                let value = vector[place] * self.reciprocals[place];
                vector[place] = value;
                self.half_row.push(Entry::new(place, value));
                scatter(vector, self.upper_rows.get(place), value);
            }
        }
        for etas in [true, false] {
            let apply = |(place, entries): (usize, &[Entry])| {
                if vector[place].abs() > TINY {
                    scatter(vector, entries, vector[place]);
                }
            };
            match etas {
                true => self.updates.iter().rev().for_each(apply),
                false => self.lower_rows.iter().for_each(apply),
            }
        }
    }

    fn rank(&self, place: usize) -> usize {
        let rank = self.order.iter().position(|&other| other as usize == place);
        rank.expect("each place has a pivot")
    }

    /// Puts the column of the last solve in the `place` of the last row. They meet in `pivot`.
    pub fn update(&mut self, place: usize, pivot: f64) {
        for entry in self.upper.get(place) {
            self.upper_rows.remove(entry.index(), place);
        }
        for entry in self.upper_rows.get(place) {
            self.upper.remove(entry.index(), place);
        }
        self.upper_rows.clear(place);
        let spike = self.spike.iter().copied().filter(|entry| entry.index() != place);
        for entry in spike.clone() {
            self.upper_rows.push(entry.index(), Entry::new(place, entry.value));
        }
        self.upper.replace(place, spike);

        let diagonal = 1.0 / self.reciprocals[place];
        let others = self.half_row.iter().filter(|entry| entry.index() != place);
        self.updates.push(place, others.map(|e| Entry::new(e.index(), -e.value * diagonal)));
        self.reciprocals[place] /= pivot;
        let rank = self.rank(place);
        self.order[rank..].rotate_left(1);
        self.units -= usize::from(rank < self.units);

        self.update_count += 1;
        self.growth += self.spike.len() + self.half_row.len();
        self.waste += self.growth;
    }
}

/// Lists the values that are not 0. It does not branch on them, since no processor could guess.
#[inline]
pub fn gather(values: impl ExactSizeIterator<Item = f64>, entries: &mut Vec<Entry>) {
    entries.resize(values.len() + 1, Entry::default());
    let mut count = 0;
    for (index, value) in values.enumerate() {
        entries[count] = Entry::new(index, value);
        count += usize::from(value.abs() > TINY);
    }
    entries.truncate(count);
}
