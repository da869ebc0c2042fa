//! Columns in the form that is quickest to multiply by a dense vector.

use super::program::Matrix;

/// Columns of about one length are multiplied this many at a time.
const LANES: usize = 4;

#[derive(Default)]
pub struct PackedColumns {
    /// The length of each group of columns, and the groups' rows and values.
    lengths: Vec<usize>,
    entries: Vec<([u32; LANES], [f64; LANES])>,
}

impl PackedColumns {
    /// Packs the columns of `variables`, which are sorted by length. The last few may be left out.
    pub fn new(matrix: &Matrix, variables: &[usize]) -> Self {
        let groups = variables.as_chunks::<LANES>().0;
        let lengths = Vec::from_iter(groups.iter().map(|group| matrix.length(group[LANES - 1])));
        let mut entries = vec![([0; LANES], [0.0; LANES]); lengths.iter().sum()];
        let mut start = 0;
        for (group, length) in groups.iter().zip(&lengths) {
            for (lane, &variable) in group.iter().enumerate() {
                let mut at = start;
                matrix.for_column(variable, |row, value| {
                    let (rows, values) = &mut entries[at];
                    (rows[lane], values[lane]) = (row as u32, value);
                    at += 1;
                });
            }
            start += length;
        }
        Self { lengths, entries }
    }

    /// Replaces `products` by each column's product with `vector`.
    pub fn multiply(&self, vector: &[f64], products: &mut Vec<f64>) {
        products.resize(LANES * self.lengths.len(), 0.0);
        let mut entries = &self.entries[..];
        for (&length, sums) in self.lengths.iter().zip(products.as_chunks_mut::<LANES>().0) {
            let (own, rest) = entries.split_at(length);
            *sums = own.iter().fold([0.0; LANES], |sums, (rows, values)| {
                std::array::from_fn(|lane| sums[lane] + values[lane] * vector[rows[lane] as usize])
            });
            entries = rest;
        }
    }
}
