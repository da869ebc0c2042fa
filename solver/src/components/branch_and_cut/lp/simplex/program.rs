//! A linear program in which every variable has two bounds and a basis status.

use super::sparse::Entry;
use crate::components::branch_and_cut::lp::solver::BasisStatus;

/// The bound of a row on a side where it has none. No row of the model can come near it.
const WIDE: f64 = 1e6;

/// A column, or the slack `s` of a row `a·x + s = 0`.
#[derive(Clone, Copy)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
    pub status: BasisStatus,
}

impl Variable {
    /// The way that it can move: 1 at a lower bound, -1 at an upper one, and 0 if it is basic or
    /// fixed.
    pub fn direction(&self) -> f64 {
        match self.status {
            BasisStatus::Lower if self.lower < self.upper => 1.0,
            BasisStatus::Upper if self.lower < self.upper => -1.0,
            _ => 0.0,
        }
    }

    /// The variable's value if it is nonbasic, and otherwise 0.
    pub fn nonbasic_value(&self) -> f64 {
        match self.status {
            BasisStatus::Lower => self.lower,
            BasisStatus::Upper => self.upper,
            BasisStatus::Basic(_) => 0.0,
        }
    }
}

/// The constraint matrix, by columns and by rows.
#[derive(Default)]
pub struct Matrix {
    pub columns: Vec<Vec<Entry>>,
    pub rows: Vec<Vec<Entry>>,
}

impl Matrix {
    pub fn add_column(&mut self, entries: Vec<Entry>) {
        add(&mut self.columns, &mut self.rows, entries);
    }

    pub fn add_row(&mut self, entries: Vec<Entry>) {
        add(&mut self.rows, &mut self.columns, entries);
    }

    pub fn keep_columns(&mut self, kept: &[bool]) {
        keep(&mut self.columns, &mut self.rows, kept);
    }

    pub fn keep_rows(&mut self, kept: &[bool]) {
        keep(&mut self.rows, &mut self.columns, kept);
    }

    /// The number of entries in a variable's column.
    pub fn length(&self, variable: usize) -> usize {
        self.columns.get(variable).map_or(1, Vec::len)
    }

    /// Calls `take` with each entry of a variable's column. The slacks are numbered after the
    /// columns.
    #[inline]
    pub fn for_column(&self, variable: usize, mut take: impl FnMut(usize, f64)) {
        match self.columns.get(variable) {
            Some(entries) => entries.iter().for_each(|entry| take(entry.index(), entry.value)),
            None => take(variable - self.columns.len(), 1.0),
        }
    }
}

fn add(lines: &mut Vec<Vec<Entry>>, crossing: &mut [Vec<Entry>], entries: Vec<Entry>) {
    for entry in &entries {
        crossing[entry.index()].push(Entry::new(lines.len(), entry.value));
    }
    lines.push(entries);
}

fn keep(lines: &mut Vec<Vec<Entry>>, crossing: &mut [Vec<Entry>], kept: &[bool]) {
    let count = |next: &mut usize, &kept| Some(std::mem::replace(next, *next + usize::from(kept)));
    let numbers = Vec::from_iter(kept.iter().scan(0, count));
    retain(lines, kept);
    for entries in crossing {
        let mut count = 0;
        for place in 0..entries.len() {
            let entry = entries[place];
            entries[count] = Entry::new(numbers[entry.index()], entry.value);
            count += usize::from(kept[entry.index()]);
        }
        entries.truncate(count);
    }
}

/// Keeps the items that are marked, and any beyond the marks.
pub fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() != Some(&false));
}

/// The bounds of the slack of a row that lies within `bounds`.
pub fn slack_bounds((lower, upper): (f64, f64)) -> (f64, f64) {
    ((-upper).max(-WIDE), (-lower).min(WIDE))
}
