//! A triangular matrix with a unit diagonal, for solves whose results are dense.
//!
//! Cuts make most results dense and most rows short. A loop for each row would spend more time on
//! mispredicted branches than on arithmetic, so the rows are cut into steps of one length.

use std::ops::Range;

use super::sparse::Entry;

/// The entries of one step. Wider steps would be mostly padding.
const WIDTH: usize = 3;

/// Takes multiples of some values from another.
#[derive(Clone, Copy, Default)]
struct Step {
    target: u32,
    sources: [u32; WIDTH],
    factors: [f64; WIDTH],
}

#[derive(Clone, Default)]
pub struct Triangle {
    /// They are sorted by level: the length of the longest chain of steps that their sources wait for.
    /// No step's source is written on its own level, so the processor overlaps them.
    steps: Vec<Step>,
    /// The positions of the steps, row after row, and the range of each row in that list.
    positions: Vec<u32>,
    spans: Vec<Range<u32>>,
}

impl Triangle {
    /// Takes the entries of each row. A row comes after those of its entries.
    pub fn new<'a>(size: usize, rows: impl Iterator<Item = (usize, &'a [Entry])> + Clone) -> Self {
        let (mut spans, mut ready) = (vec![0..0; size], vec![0; size]);
        let (mut positions, mut starts) = (Vec::new(), Vec::<u32>::new());
        for (target, entries) in rows.clone() {
            let first = positions.len() as u32;
            for entries in entries.chunks(WIDTH) {
                let level = entries.iter().fold(0, |level, entry| ready[entry.index()].max(level));
                ready[target] = ready[target].max(level + 1);
                starts.resize(starts.len().max(level as usize + 1), 0);
                starts[level as usize] += 1;
                positions.push(level);
            }
            spans[target] = first..positions.len() as u32;
        }
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));

        let mut steps = vec![Step::default(); positions.len()];
        for (target, entries) in rows {
            let own = &mut positions[spans[target].start as usize..];
            for (entries, position) in entries.chunks(WIDTH).zip(own) {
                let start = &mut starts[*position as usize];
                *position = std::mem::replace(start, *start + 1);
                steps[*position as usize] = Step::new(target, entries);
            }
        }
        Self { steps, positions, spans }
    }

    /// Makes a row's entries 0.
    pub fn strike(&mut self, row: usize) {
        for at in self.spans[row].clone() {
            self.steps[self.positions[at as usize] as usize].factors = [0.0; WIDTH];
        }
    }

    /// Solves for `N` vectors at once.
    pub fn solve<const N: usize>(&self, vectors: &mut [[f64; N]]) {
        for &Step { target, sources: [a, b, c], factors: [of_a, of_b, of_c] } in &self.steps {
            let (a, b, c) = (vectors[a as usize], vectors[b as usize], vectors[c as usize]);
            let target = &mut vectors[target as usize];
            for lane in 0..N {
                target[lane] -= of_a * a[lane] + of_b * b[lane] + of_c * c[lane];
            }
        }
    }
}

impl Step {
    #[inline]
    fn new(target: usize, entries: &[Entry]) -> Self {
        let entry = |at: usize| entries[at.min(entries.len() - 1)];
        Self {
            target: target as u32,
            sources: std::array::from_fn(|at| entry(at).index() as u32),
            factors: std::array::from_fn(|at| entry(at).value * f64::from(at < entries.len())),
        }
    }
}
