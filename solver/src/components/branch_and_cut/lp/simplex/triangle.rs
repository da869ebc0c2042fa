//! A triangular matrix with a unit diagonal, as one list of subtractions.
//!
//! Cuts make most vectors dense and most columns short. A loop for each column would spend more
//! time on mispredicted branches than on arithmetic.

use std::ops::Range;

use super::sparse::Entry;

/// Takes a multiple of one value from another.
#[derive(Clone, Copy)]
struct Subtraction {
    source: u32,
    target: u32,
    factor: f64,
}

#[derive(Clone, Default)]
pub struct Triangle {
    subtractions: Vec<Subtraction>,
    /// The range of each source's subtractions.
    spans: Vec<Range<usize>>,
}

impl Triangle {
    /// Takes the entries of each source, in the order in which they apply.
    pub fn load<'a>(&mut self, size: usize, sources: impl Iterator<Item = (usize, &'a [Entry])>) {
        self.subtractions.clear();
        self.spans.clear();
        self.spans.resize(size, 0..0);
        for (source, entries) in sources {
            let start = self.subtractions.len();
            self.subtractions.extend(entries.iter().map(|entry| Subtraction {
                source: source as u32,
                target: entry.index() as u32,
                factor: entry.value,
            }));
            self.spans[source] = start..self.subtractions.len();
        }
    }

    /// Makes a source's entries 0.
    pub fn strike(&mut self, source: usize) {
        self.subtractions[self.spans[source].clone()].iter_mut().for_each(|each| each.factor = 0.0);
    }

    /// Solves for `N` vectors at once. They are 0 at the sources before the `first`, if one is
    /// given.
    pub fn solve<const N: usize>(&self, vectors: &mut [[f64; N]], first: Option<usize>) {
        let start = first.map_or(0, |source| self.spans[source].start);
        for &Subtraction { source, target, factor } in &self.subtractions[start..] {
            let (values, target) = (vectors[source as usize], &mut vectors[target as usize]);
            *target = std::array::from_fn(|lane| target[lane] - factor * values[lane]);
        }
    }
}
