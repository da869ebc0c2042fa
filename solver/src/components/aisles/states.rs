//! What a sweep must remember of a walk so far: at each cross-aisle's latest junction, whether the
//! walk is there, whether an odd number of its edges meet there, and which junctions it has joined.

use super::grid::MOST_CROSS_AISLES;

/// The state of a walk that has not begun, and of one that is complete.
pub const EMPTY: usize = 0;
pub const CLOSED: usize = 1;

/// How a walk uses the stretch between two junctions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Skip,
    Once,
    Twice,
    /// This and the next two go into a segment and out the same way, at one of its ends or at both.
    FromFront,
    FromBack,
    FromBoth,
}

pub const WAYS: usize = 6;

#[derive(Clone, Copy)]
pub struct Arc {
    pub from: u16,
    pub to: u16,
    pub way: Way,
}

/// The transitions of Ratliff and Rosenthal's dynamic program, which are the same in every aisle.
pub struct States {
    pub count: usize,
    /// The transitions over each segment of an aisle, and then over each cross-aisle's stretch to
    /// the next aisle.
    pub stages: Vec<Vec<Arc>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct State {
    /// For each junction, the number of its connected piece of the walk. It is 0 where the walk is
    /// absent.
    pieces: [u8; MOST_CROSS_AISLES],
    odd: [bool; MOST_CROSS_AISLES],
    closed: bool,
}

impl State {
    fn touch(mut self, junction: usize) -> Self {
        if self.pieces[junction] == 0 {
            self.pieces[junction] = u8::MAX - junction as u8;
        }
        self
    }

    /// The same state with its pieces numbered in order, so that equal states compare equal.
    fn renumbered(self) -> Self {
        let first = |piece| self.pieces.iter().position(|&other| other == piece).unwrap_or(0) as u8;
        Self {
            pieces: self.pieces.map(|piece| if piece == 0 { 0 } else { first(piece) + 1 }),
            ..self
        }
    }

    /// The state after the segment between two junctions. A segment at an end of the aisle has only
    /// one junction.
    fn along(self, front: Option<usize>, back: Option<usize>, way: Way) -> Option<Self> {
        Some(match way {
            Way::Skip => self,
            _ if self.closed => return None,
            Way::FromFront => self.touch(front?),
            Way::FromBack => self.touch(back?),
            Way::FromBoth => self.touch(front?).touch(back?),
            Way::Once | Way::Twice => {
                let ends = [front?, back?];
                let mut state = self.touch(ends[0]).touch(ends[1]);
                let [kept, lost] = ends.map(|end| state.pieces[end]);
                state.pieces = state.pieces.map(|piece| if piece == lost { kept } else { piece });
                ends.into_iter().for_each(|end| state.odd[end] ^= way == Way::Once);
                state
            }
        })
    }

    /// The state after leaving a junction for the next aisle. The junction's degree must then be
    /// even, and its piece of the walk must go on, unless that is the whole walk.
    fn across(mut self, junction: usize, way: Way) -> Option<Self> {
        match (way, self.odd[junction]) {
            (Way::Once, true) => Some(self),
            (Way::Twice, false) if !self.closed => Some(self.touch(junction)),
            (Way::Skip, false) => match std::mem::take(&mut self.pieces[junction]) {
                piece if piece == 0 || self.pieces.contains(&piece) => Some(self),
                _ => (self == Self::default()).then_some(Self { closed: true, ..self }),
            },
            _ => None,
        }
    }
}

impl States {
    pub fn new(cross_aisles: usize) -> Self {
        use Way::*;
        let follow = |state: State, stage: usize, way| match stage.checked_sub(cross_aisles + 1) {
            None => {
                state.along(stage.checked_sub(1), Some(stage).filter(|&at| at < cross_aisles), way)
            }
            Some(junction) => state.across(junction, way),
        };
        let mut states = vec![State::default(), State { closed: true, ..State::default() }];
        let mut stages = vec![Vec::new(); 2 * cross_aisles + 1];
        let mut reached = vec![(0, EMPTY)];
        for next in 0.. {
            let Some(&(stage, from)) = reached.get(next) else { break };
            for way in [Skip, Once, Twice, FromFront, FromBack, FromBoth] {
                let Some(state) = follow(states[from], stage, way).map(State::renumbered) else {
                    continue;
                };
                let to = states.iter().position(|&known| known == state).unwrap_or(states.len());
                states.extend((to == states.len()).then_some(state));
                stages[stage].push(Arc { from: from as u16, to: to as u16, way });
                let arrival = ((stage + 1) % stages.len(), to);
                reached.extend((!reached.contains(&arrival)).then_some(arrival));
            }
        }
        Self { count: states.len(), stages }
    }
}
