//! What a sweep must remember of a walk so far: at each cross-aisle's latest junction, whether the
//! walk is there, whether an odd number of its edges meet there, and which junctions it has joined.
//! Of a walk that does not return, it also remembers how many of the two ends it has passed.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{Grid, MOST_JUNCTIONS};

/// The state of a walk that has not begun, and of one that is complete.
pub const EMPTY: usize = 0;
pub const CLOSED: usize = 1;

/// What a walk that does not go through a segment does at one side of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    StayOut,
    /// It goes in, and comes out again.
    Spur,
    /// It goes in, and has one of its ends there.
    End,
}

/// How a walk uses the stretch between two junctions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Once,
    Twice,
    /// At the front and at the back.
    Enter([Entry; 2]),
}

impl Way {
    pub const SKIP: Self = Self::Enter([Entry::StayOut; 2]);

    /// Its place in [`WAYS`].
    pub fn index(self) -> usize {
        WAYS.iter().position(|&way| way == self).expect("every way is listed")
    }
}

/// A closed walk has only the first `CLOSED_WAYS` of these.
pub const WAYS: [Way; 11] = {
    use Entry::*;
    [
        Way::SKIP,
        Way::Once,
        Way::Twice,
        Way::Enter([Spur, StayOut]),
        Way::Enter([StayOut, Spur]),
        Way::Enter([Spur, Spur]),
        Way::Enter([End, StayOut]),
        Way::Enter([StayOut, End]),
        Way::Enter([End, Spur]),
        Way::Enter([Spur, End]),
        Way::Enter([End, End]),
    ]
};
const CLOSED_WAYS: usize = 6;

/// The ways of a walk with so many ends that may lie anywhere.
pub fn ways(free_ends: usize) -> &'static [Way] {
    &WAYS[..[CLOSED_WAYS, WAYS.len() - 1, WAYS.len()][free_ends]]
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub from: u16,
    pub to: u16,
    /// An index of [`WAYS`].
    pub way: u8,
}

/// The transitions of one stage, by the number of ends that the walk has passed before it.
#[derive(Clone, Default)]
pub struct Arcs {
    all: Vec<Arc>,
    starts: [usize; 4],
}

impl Arcs {
    pub fn after(&self, ends: RangeInclusive<usize>) -> &[Arc] {
        &self.all[self.starts[*ends.start()]..self.starts[ends.end() + 1]]
    }

    fn insert(&mut self, ends: usize, arc: Arc) {
        self.all.insert(self.starts[ends + 1], arc);
        self.starts[ends + 1..].iter_mut().for_each(|start| *start += 1);
    }
}

/// The transitions of Ratliff and Rosenthal's dynamic program, which are the same in every aisle.
pub struct States {
    pub count: usize,
    /// The transitions over each segment of an aisle, and then over each cross-aisle's stretch to
    /// the next aisle.
    pub stages: Vec<Arcs>,
    /// For each junction, the transitions at a fixed end there. They follow the aisle's segments.
    pub at_fixed_end: Vec<Arcs>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    /// For each junction, the number of its connected piece of the walk. It is 0 where the walk is
    /// absent.
    pieces: [u8; MOST_JUNCTIONS],
    odd: [bool; MOST_JUNCTIONS],
    closed: bool,
    /// The ends that are still to come. A closed walk has none.
    ends_left: u8,
}

impl State {
    fn touch(mut self, junction: usize) -> Self {
        if self.pieces[junction] == 0 {
            self.pieces[junction] = u8::MAX - junction as u8;
        }
        self
    }

    /// The state after an end of the walk at a junction, or in a spur from it.
    fn end_at(mut self, junction: usize) -> Option<Self> {
        self.ends_left = self.ends_left.checked_sub(1)?;
        self.odd[junction] ^= true;
        Some(self.touch(junction))
    }

    /// The same state with its pieces numbered in order, so that equal states compare equal.
    fn renumbered(self) -> Self {
        let first = |piece| self.pieces.iter().position(|&other| other == piece).unwrap_or(0) as u8;
        Self {
            pieces: self.pieces.map(|piece| if piece == 0 { 0 } else { first(piece) + 1 }),
            ..self
        }
    }

    fn enter(self, junction: Option<usize>, entry: Entry) -> Option<Self> {
        match entry {
            Entry::StayOut => Some(self),
            Entry::Spur => Some(self.touch(junction?)),
            Entry::End => self.end_at(junction?),
        }
    }

    /// The state after the segment between two junctions. A segment at an end of the aisle has only
    /// one junction.
    fn along(self, front: Option<usize>, back: Option<usize>, way: Way) -> Option<Self> {
        match way {
            _ if self.closed && way != Way::SKIP => None,
            Way::Enter([first, second]) => self.enter(front, first)?.enter(back, second),
            Way::Once | Way::Twice => {
                let ends = [front?, back?];
                let mut state = self.touch(ends[0]).touch(ends[1]);
                let [kept, lost] = ends.map(|end| state.pieces[end]);
                state.pieces = state.pieces.map(|piece| if piece == lost { kept } else { piece });
                ends.into_iter().for_each(|end| state.odd[end] ^= way == Way::Once);
                Some(state)
            }
        }
    }

    /// The state after leaving a junction for the next aisle. The junction's degree must then be
    /// even, and its piece of the walk must go on, unless that is the whole walk.
    fn across(mut self, junction: usize, way: Way) -> Option<Self> {
        match (way, self.odd[junction]) {
            (Way::Once, true) => Some(self),
            (Way::Twice, false) if !self.closed => Some(self.touch(junction)),
            (Way::SKIP, false) => match std::mem::take(&mut self.pieces[junction]) {
                piece if piece == 0 || self.pieces.contains(&piece) => Some(self),
                _ => (self == Self::default()).then_some(Self { closed: true, ..self }),
            },
            _ => None,
        }
    }
}

impl States {
    pub fn new(grid: &Grid) -> Self {
        let junctions = grid.junctions.len();
        let follow = |state: State, stage: usize, way| match stage.checked_sub(junctions + 1) {
            None => {
                state.along(stage.checked_sub(1), Some(stage).filter(|&at| at < junctions), way)
            }
            Some(at) if way != Way::SKIP && !grid.cross_aisles.contains(&grid.junctions[at]) => {
                None
            }
            Some(at) => state.across(at, way),
        };
        let empty = State { ends_left: grid.ends.len() as u8, ..State::default() };
        let mut states = vec![empty, State { closed: true, ..State::default() }];
        let mut stages = vec![Arcs::default(); 2 * junctions + 1];
        let mut at_fixed_end = vec![Arcs::default(); junctions];
        let mut numbers = FxHashMap::from_iter(states.iter().copied().zip(0..));
        let (mut reached, mut seen) = (vec![(0, EMPTY)], FxHashSet::from_iter([(0, EMPTY)]));
        for next in 0.. {
            let Some(&(stage, from)) = reached.get(next) else { break };
            let (state, following) = (states[from], (stage + 1) % stages.len());
            let mut add = |arcs: &mut Arcs, way: usize, after: Option<State>, stage: usize| {
                let Some(after) = after.map(State::renumbered) else { return };
                let to = *numbers.entry(after).or_insert(states.len());
                states.extend((to == states.len()).then_some(after));
                let arc = Arc { from: from as u16, to: to as u16, way: way as u8 };
                arcs.insert(usize::from(empty.ends_left - state.ends_left), arc);
                reached.extend(seen.insert((stage, to)).then_some((stage, to)));
            };
            for (index, &way) in ways(grid.free_ends()).iter().enumerate() {
                add(&mut stages[stage], index, follow(state, stage, way), following);
            }
            for (junction, arcs) in at_fixed_end.iter_mut().enumerate() {
                if stage == junctions + 1 && grid.fixed_ends().any(|(_, at)| at == junction) {
                    add(arcs, Way::SKIP.index(), state.end_at(junction), stage);
                }
            }
        }
        Self { count: states.len(), stages, at_fixed_end }
    }
}
