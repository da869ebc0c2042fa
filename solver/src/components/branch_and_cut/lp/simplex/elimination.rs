//! Sparse Gaussian elimination: first the triangular parts, then Markowitz's rule on what is left.

use super::sparse::{Entry, Etas, Lists};

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// A pivot is also at least this large.
const LEAST_PIVOT: f64 = 1e-8;
/// The rows and columns searched for each pivot. More seldom find a sparser one.
const SEARCHED: usize = 4;
/// What cancels to less than this is zero.
pub const TINY: f64 = 1e-13;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Pivot {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// The LU factors, and the memory that the next elimination uses again.
#[derive(Default)]
pub struct Elimination {
    /// The pivots in order. A column that depends on the others has none.
    pub pivots: Vec<Pivot>,
    /// For each pivot's row, the multiples of it that were taken from other rows.
    pub lower: Etas,
    /// For each column, its entries in the rows of earlier pivots.
    pub upper: Lists,
    /// Whether each row has a pivot.
    pub is_done: Vec<bool>,
    /// Scratch space for either factor by rows.
    pub transposed: Lists,
    /// The active submatrix. `rows` holds only its pattern.
    columns: Lists,
    rows: Lists,
    columns_by_size: Buckets,
    rows_by_size: Buckets,
    multipliers: Vec<f64>,
    seen: Vec<bool>,
}

impl Elimination {
    /// Eliminates `columns`, beside the unit columns of the rows that are `done`.
    pub fn run(&mut self, columns: &[&[Entry]], done: impl Iterator<Item = bool>) {
        self.is_done.clear();
        self.is_done.extend(done);
        self.pivots.clear();
        self.lower.clear();
        self.rows.transpose(self.is_done.len(), columns.iter().copied().enumerate());
        self.upper.reset(columns.iter().map(|column| column.len()));
        let mut is_taken = vec![false; columns.len()];
        self.take_column_singletons(columns, &mut is_taken);
        self.take_row_singletons(columns, &mut is_taken);

        let left = || (0..columns.len()).filter(|&column| !is_taken[column]);
        self.columns.reset(columns.iter().map(|_| 0));
        for column in left() {
            self.file_upper(column, columns[column]);
            let open = columns[column].iter().filter(|entry| !self.is_done[entry.index()]);
            self.columns.replace(column, open.copied());
        }
        let rows = self.is_done.len();
        self.rows.transpose(rows, left().map(|column| (column, self.columns.get(column))));
        self.columns_by_size.reset(columns.len(), rows);
        left().for_each(|column| self.columns_by_size.file(column, self.columns.get(column).len()));
        self.rows_by_size.reset(rows, columns.len());
        for row in (0..rows).filter(|&row| !self.is_done[row]) {
            self.rows_by_size.file(row, self.rows.get(row).len());
        }
        self.multipliers.resize(rows, 0.0);
        self.seen.resize(rows, false);
        while let Some((row, column)) = self.choose_pivot() {
            self.eliminate(row, column);
        }
    }

    fn file_upper(&mut self, column: usize, entries: &[Entry]) {
        for &entry in entries.iter().filter(|entry| self.is_done[entry.index()]) {
            self.upper.push(column, entry);
        }
    }

    fn take_column_singletons(&mut self, columns: &[&[Entry]], is_taken: &mut [bool]) {
        let open = |column: &&[Entry]| column.iter().filter(|e| !self.is_done[e.index()]).count();
        let mut sizes = Vec::from_iter(columns.iter().map(open));
        let mut singles = Vec::from_iter((0..columns.len()).filter(|&column| sizes[column] == 1));
        while let Some(column) = singles.pop() {
            let entry = columns[column].iter().find(|entry| !self.is_done[entry.index()]);
            let Some(&entry) = entry else { continue };
            self.file_upper(column, columns[column]);
            self.pivots.push(Pivot { row: entry.index(), column, value: entry.value });
            (self.is_done[entry.index()], is_taken[column]) = (true, true);
            for other in self.rows.get(entry.index()).iter().map(|entry| entry.index()) {
                sizes[other] -= 1;
                singles.extend((sizes[other] == 1).then_some(other));
            }
        }
    }

    /// A column that was taken has no entry in a row that is left, so the rows' sizes still hold.
    fn take_row_singletons(&mut self, columns: &[&[Entry]], is_taken: &mut [bool]) {
        let rows = 0..self.is_done.len();
        let mut sizes = Vec::from_iter(rows.clone().map(|row| self.rows.get(row).len()));
        let mut singles = Vec::from_iter(rows.filter(|&row| !self.is_done[row] && sizes[row] == 1));
        while let Some(row) = singles.pop() {
            let entry = self.rows.get(row).iter().find(|entry| !is_taken[entry.index()]);
            let Some((column, value)) = entry.map(|entry| (entry.index(), entry.value)) else {
                continue;
            };
            self.file_upper(column, columns[column]);
            self.pivots.push(Pivot { row, column, value });
            (self.is_done[row], is_taken[column]) = (true, true);
            let below = columns[column].iter().filter(|entry| !self.is_done[entry.index()]);
            for other in below.clone().map(|entry| entry.index()) {
                sizes[other] -= 1;
                singles.extend((sizes[other] == 1).then_some(other));
            }
            self.lower.push(row, below.map(|entry| Entry::new(entry.index(), entry.value / value)));
        }
    }

    /// Markowitz's rule: the row and column of a large enough entry whose elimination causes little
    /// fill-in.
    fn choose_pivot(&self) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        let floor = |entries: &[Entry]| {
            let largest = entries.iter().fold(0.0, |most, entry| entry.value.abs().max(most));
            (THRESHOLD * largest).max(LEAST_PIVOT)
        };
        for size in 1..=self.is_done.len().max(self.columns_by_size.items()) {
            for column in self.columns_by_size.of(size) {
                let entries = self.columns.get(column);
                let floor = floor(entries);
                for entry in entries.iter().filter(|entry| entry.value.abs() >= floor) {
                    let fill = (size - 1) * (self.rows.get(entry.index()).len() - 1);
                    if fill < least_fill {
                        (best, least_fill) = (Some((entry.index(), column)), fill);
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCHED || least_fill <= (size - 1).pow(2)) {
                    return best;
                }
            }
            for row in self.rows_by_size.of(size) {
                for column in self.rows.get(row).iter().map(|entry| entry.index()) {
                    let entries = self.columns.get(column);
                    let fill = (size - 1) * (entries.len() - 1);
                    let own = || entries.iter().find(|entry| entry.index() == row);
                    if fill < least_fill && own().is_some_and(|e| e.value.abs() >= floor(entries)) {
                        (best, least_fill) = (Some((row, column)), fill);
                    }
                }
                searched += 1;
                if best.is_some() && (searched >= SEARCHED || least_fill <= size * (size - 1)) {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, row: usize, column: usize) {
        let value = self.columns.remove(column, row);
        self.pivots.push(Pivot { row, column, value });
        self.is_done[row] = true;
        self.columns_by_size.remove(column);
        self.rows_by_size.remove(row);
        self.rows.remove(row, column);
        let scaled = |entry: &Entry| Entry::new(entry.index(), entry.value / value);
        let below = Vec::from_iter(self.columns.get(column).iter().map(scaled));
        for entry in &below {
            self.rows.remove(entry.index(), column);
            self.multipliers[entry.index()] = entry.value;
        }
        for place in 0..self.rows.get(row).len() {
            let other = self.rows.get(row)[place].index();
            let factor = self.columns.remove(other, row);
            self.upper.push(other, Entry::new(row, factor));
            if !below.is_empty() {
                self.subtract(other, factor, &below);
            }
            self.columns_by_size.remove(other);
            self.columns_by_size.file(other, self.columns.get(other).len());
        }
        for entry in &below {
            self.multipliers[entry.index()] = 0.0;
            self.rows_by_size.remove(entry.index());
            self.rows_by_size.file(entry.index(), self.rows.get(entry.index()).len());
        }
        self.lower.push(row, below);
    }

    /// Takes `factor` times the pivot's column from another.
    fn subtract(&mut self, column: usize, factor: f64, below: &[Entry]) {
        let mut cancelled = false;
        for entry in self.columns.get_mut(column) {
            let multiplier = self.multipliers[entry.index()];
            entry.value -= factor * multiplier;
            self.seen[entry.index()] = multiplier != 0.0;
            cancelled |= entry.value.abs() < TINY;
        }
        for entry in below {
            if !std::mem::take(&mut self.seen[entry.index()]) {
                self.columns.push(column, Entry::new(entry.index(), -factor * entry.value));
                self.rows.push(entry.index(), Entry::new(column, 0.0));
            }
        }
        for place in (0..self.columns.get(column).len()).rev().take_while(|_| cancelled) {
            let entry = self.columns.get(column)[place];
            if entry.value.abs() < TINY && self.multipliers[entry.index()] != 0.0 {
                self.columns.remove(column, entry.index());
                self.rows.remove(entry.index(), column);
            }
        }
    }
}

/// Items filed by size, in doubly linked lists whose heads follow the items.
#[derive(Default)]
struct Buckets {
    items: usize,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Buckets {
    fn reset(&mut self, items: usize, largest: usize) {
        self.items = items;
        self.next.clear();
        self.next.resize(items + largest + 1, NONE);
        self.previous.resize(items, NONE);
    }

    fn items(&self) -> usize {
        self.items
    }

    fn file(&mut self, item: usize, size: usize) {
        let head = self.items + size;
        let first = std::mem::replace(&mut self.next[head], item as u32);
        (self.next[item], self.previous[item]) = (first, head as u32);
        if first != NONE {
            self.previous[first as usize] = item as u32;
        }
    }

    fn remove(&mut self, item: usize) {
        let (previous, next) = (self.previous[item], self.next[item]);
        self.next[previous as usize] = next;
        if next != NONE {
            self.previous[next as usize] = previous;
        }
    }

    fn of(&self, size: usize) -> impl Iterator<Item = usize> {
        let after = |&item: &usize| self.next.get(item).filter(|&&next| next != NONE);
        let after = move |item: &usize| after(item).map(|&next| next as usize);
        std::iter::successors(after(&(self.items + size)), after)
    }
}
