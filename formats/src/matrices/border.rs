//! A matrix of numbers alone whose first row and column may be names, under a corner such as 0.

use crate::names::{Names, counts_from};

pub(super) const READ_AS_COSTS: &str = "the first row and column are read as costs, but may be \
                                        names: if they are, put a word such as `from/to` in the corner";
pub(super) const READ_AS_NAMES: &str = "the first row and column are read as names, but may be \
                                        costs: if they are, add a header that names each column";

pub(super) struct Border<'a> {
    matrix: &'a [f64],
    size: usize,
    /// The first row, after its corner.
    pub labels: Vec<String>,
}

impl<'a> Border<'a> {
    /// There is one if the first row and the first column have the same whole numbers, each once.
    pub fn of(matrix: &'a [f64]) -> Option<Self> {
        let size = matrix.len().isqrt();
        let sorted = |step: usize| {
            let mut cells = Vec::from_iter((1..size).map(|at| matrix[at * step]));
            cells.sort_by(f64::total_cmp);
            cells
        };
        let top = sorted(1);
        let are_labels = size > 2
            && top == sorted(size)
            && top.iter().all(|label| label.fract() == 0.0)
            && top.is_sorted_by(|a, b| a < b);
        let labels = || matrix[1..size].iter().map(f64::to_string).collect();
        are_labels.then(|| Self { matrix, size, labels: labels() })
    }

    /// Each leg that is off the border: its cost, that of the way back, and whether it keeps the
    /// triangle inequality with the border.
    fn inner_legs(&self) -> impl Iterator<Item = (f64, f64, bool)> {
        let (matrix, size) = (self.matrix, self.size);
        let legs = (1..size).flat_map(move |from| (1..size).map(move |to| (from, to)));
        legs.filter(|(from, to)| from != to).map(move |(from, to)| {
            let (cost, out, back) = (matrix[from * size + to], matrix[to], matrix[from * size]);
            (cost, matrix[to * size + from], ((out - back).abs()..=out + back).contains(&cost))
        })
    }

    /// Whether the border is far above all the other costs. Numbers from 1 up are never that.
    fn stands_out(&self) -> bool {
        let least = self.matrix[1..self.size].iter().copied().fold(f64::INFINITY, f64::min);
        least > self.size as f64 && self.inner_legs().all(|(cost, ..)| cost < least)
    }

    fn is_alone_symmetric(&self) -> bool {
        self.inner_legs().any(|(cost, back, _)| cost != back)
    }

    /// Whether three or more labels count up by one.
    pub fn counts(&self) -> bool {
        self.labels.len() > 2 && counts_from(self.labels.iter().map(String::as_str)).is_some()
    }

    pub fn could_be_distances(&self) -> bool {
        !self.stands_out() && self.inner_legs().all(|(.., fits)| fits)
    }

    /// Whether a border that has most of these names cannot be costs. Small costs that match small
    /// names by chance are seldom all names, and in order.
    pub fn is_surely(&self, names: &Names) -> bool {
        let in_order = self.matrix[1..self.size].is_sorted();
        let are_all_names = self.labels.iter().all(|label| names.find(label).is_some());
        let is_unlike = (in_order && !self.could_be_distances()) || self.is_alone_symmetric();
        self.stands_out() || (self.labels.len() > 2 && are_all_names && is_unlike)
    }

    /// Whether anything but the table's names suggests that the border is not costs.
    pub fn is_doubtful(&self) -> bool {
        let is_odd = self.stands_out()
            || self.is_alone_symmetric()
            || self.inner_legs().all(|(.., fits)| !fits);
        self.counts() || (self.labels.len() > 2 && is_odd)
    }
}
