//! Sparse vectors, and ways to keep many of them in one block of memory.

/// One number of a sparse vector. It is packed, because the solves are bound by memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub struct Entry {
    index: u32,
    pub value: f64,
}

impl Entry {
    #[inline]
    pub fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// Vectors that are written once, each with the index that it belongs to.
#[derive(Clone, Default)]
pub struct Etas {
    /// Each vector's index, start and end.
    heads: Vec<[u32; 3]>,
    entries: Vec<Entry>,
}

impl Etas {
    pub fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    /// The entries of all vectors.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn count(&self) -> usize {
        self.heads.len()
    }

    pub fn push(&mut self, index: usize, entries: impl IntoIterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.heads.push([index, start, self.entries.len()].map(|number| number as u32));
    }

    #[inline]
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, &[Entry])> + ExactSizeIterator + Clone {
        let eta = |&[index, start, end]: &[u32; 3]| {
            (index as usize, &self.entries[start as usize..end as usize])
        };
        self.heads.iter().map(eta)
    }
}

/// Vectors that grow and shrink.
#[derive(Clone, Default)]
pub struct Lists {
    spans: Vec<Span>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    end: u32,
    limit: u32,
}

impl Lists {
    /// Becomes empty vectors with room for these numbers of entries.
    pub fn reset(&mut self, rooms: impl IntoIterator<Item = usize>) {
        let mut limit = 0;
        self.spans.clear();
        self.spans.extend(rooms.into_iter().map(|room| {
            let start = limit;
            limit += room as u32;
            Span { start, end: start, limit }
        }));
        self.entries.resize(limit as usize, Entry::default());
    }

    /// Becomes the transpose of `vectors`, which has `count` vectors.
    pub fn transpose<'a>(
        &mut self,
        count: usize,
        vectors: impl Iterator<Item = (usize, &'a [Entry])> + Clone,
    ) {
        let mut rooms = vec![0; count];
        for (_, entries) in vectors.clone() {
            entries.iter().for_each(|entry| rooms[entry.index()] += 1);
        }
        self.reset(rooms);
        for (index, entries) in vectors {
            entries
                .iter()
                .for_each(|entry| self.push(entry.index(), Entry::new(index, entry.value)));
        }
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[Entry] {
        let Span { start, end, .. } = self.spans[list];
        &self.entries[start as usize..end as usize]
    }

    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [Entry] {
        let Span { start, end, .. } = self.spans[list];
        &mut self.entries[start as usize..end as usize]
    }

    #[inline]
    pub fn push(&mut self, list: usize, entry: Entry) {
        if self.spans[list].end == self.spans[list].limit {
            self.relocate(list);
        }
        let span = &mut self.spans[list];
        self.entries[span.end as usize] = entry;
        span.end += 1;
    }

    #[cold]
    fn relocate(&mut self, list: usize) {
        let (Span { start, end, .. }, moved) = (self.spans[list], self.entries.len() as u32);
        self.entries.extend_from_within(start as usize..end as usize);
        let limit = moved + 2 * (end - start) + 4;
        self.entries.resize(limit as usize, Entry::default());
        self.spans[list] = Span { start: moved, end: moved + end - start, limit };
    }

    /// Gives a vector new entries.
    pub fn replace(&mut self, list: usize, entries: impl IntoIterator<Item = Entry>) {
        let start = self.entries.len() as u32;
        self.entries.extend(entries);
        let end = self.entries.len() as u32;
        self.spans[list] = Span { start, end, limit: end };
    }

    /// Takes out a vector's entry at `index`, which it must have, and returns its value.
    #[inline]
    pub fn remove(&mut self, list: usize, index: usize) -> f64 {
        let entries = self.get_mut(list);
        let place = entries.iter().position(|entry| entry.index() == index);
        let place = place.expect("a matrix and its transpose have the same entries");
        let last = entries[entries.len() - 1];
        let removed = std::mem::replace(&mut entries[place], last);
        self.spans[list].end -= 1;
        removed.value
    }
}
