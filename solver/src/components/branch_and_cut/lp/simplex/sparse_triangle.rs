//! The transpose of U, for solves whose results are sparse. The first half of a BTRAN seldom reaches
//! more than a few dozen places, so it visits only those.

use super::elimination::TINY;
use super::sparse::{Entry, Lists};

/// The place of a rank that an update has replaced.
const STRUCK: u32 = u32::MAX;

/// Each place has a rank, which is its turn in a solve. An update gives it a new one, after all others.
#[derive(Clone, Default)]
pub struct SparseTriangle {
    /// For each place, the multiples of its value that are taken from later ranks.
    rows: Lists,
    ranks: Vec<u32>,
    places: Vec<u32>,
    /// Scratch space, all 0 between solves: each rank's value, and a byte that says if it has one.
    values: Vec<f64>,
    pending: Vec<[u8; 8]>,
}

impl SparseTriangle {
    /// Takes every place in turn with its column, and makes room for so many `updates`.
    pub fn load<'a>(
        &mut self,
        columns: impl Iterator<Item = (usize, &'a [Entry])> + Clone,
        updates: usize,
    ) {
        self.places = columns.clone().map(|(place, _)| place as u32).collect();
        self.ranks.resize(self.places.len(), 0);
        (0..).zip(&self.places).for_each(|(rank, &place)| self.ranks[place as usize] = rank);
        self.values.resize(self.places.len() + updates, 0.0);
        self.pending.resize(self.values.len().div_ceil(8), [0; 8]);
        let ranked = columns.map(|(place, entries)| (self.ranks[place] as usize, entries));
        self.rows.transpose(self.places.len(), ranked);
    }

    /// Replaces the column of a `place` by a `spike`, and strikes out its row.
    pub fn update(&mut self, place: usize, spike: &[Entry]) {
        let rank = self.places.len();
        self.places[self.ranks[place] as usize] = STRUCK;
        self.places.push(place as u32);
        self.ranks[place] = rank as u32;
        self.rows.replace(place, []);
        spike.iter().for_each(|entry| self.rows.push(entry.index(), Entry::new(rank, entry.value)));
    }

    /// Whether the update with this number, counted from 0, is the latest of its place.
    pub fn is_live(&self, update: usize) -> bool {
        self.places[self.ranks.len() + update] != STRUCK
    }

    /// Solves for the `given` values, and lists those of the `result` that are not 0.
    pub fn solve(&mut self, given: impl IntoIterator<Item = Entry>, result: &mut Vec<Entry>) {
        let Self { rows, ranks, places, values, pending } = self;
        for entry in given {
            let rank = ranks[entry.index()] as usize;
            values[rank] = entry.value;
            pending.as_flattened_mut()[rank] = 1;
        }
        result.clear();
        for word in 0..pending.len() {
            while pending[word] != [0; 8] {
                let rank =
                    8 * word + u64::from_le_bytes(pending[word]).trailing_zeros() as usize / 8;
                pending.as_flattened_mut()[rank] = 0;
                let (place, value) = (places[rank], std::mem::take(&mut values[rank]));
                if place != STRUCK && value.abs() > TINY {
                    result.push(Entry::new(place as usize, value));
                    for entry in rows.get(place as usize) {
                        values[entry.index()] -= entry.value * value;
                        pending.as_flattened_mut()[entry.index()] = 1;
                    }
                }
            }
        }
    }
}
