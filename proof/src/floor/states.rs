//! What must be known of the part of a walk that a sweep has passed, to tell whether it can be closed.
//!
//! A set of stretches is a closed walk if it is connected, and an even number meet at each junction.

use std::collections::{HashMap, HashSet};

use super::layout::MOST_CROSS_AISLES;

/// The states of a walk that has not begun, and of one that is complete.
pub const EMPTY: usize = 0;
pub const CLOSED: usize = 1;

/// The ways to use a stretch. Spurs go into a segment and out again, at one end or both.
pub const UNUSED: usize = 0;
pub const FRONT_SPUR: usize = 1;
pub const BACK_SPUR: usize = 2;
pub const ONCE: usize = 4;
pub const TWICE: usize = 5;
pub const WAYS: usize = 6;

pub struct States {
    pub count: usize,
    /// For each segment of an aisle, and then for each cross-aisle's stretch to the next aisle: a state,
    /// a way, and the state that follows.
    pub changes: Vec<Vec<[usize; 3]>>,
}

/// At the latest junction of each cross-aisle.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    /// The junctions that the walk joins to it, itself included, as bits. 0 if the walk is not there.
    joined: [u8; MOST_CROSS_AISLES],
    /// The junctions at which an odd number of stretches end, as bits.
    odd: u8,
    is_closed: bool,
}

impl State {
    /// With the walk at these junctions, and joining them.
    fn join(mut self, junctions: u8) -> Self {
        let piece = self
            .joined
            .iter()
            .filter(|&&own| own & junctions != 0)
            .fold(junctions, |all, own| all | own);
        (0..MOST_CROSS_AISLES)
            .filter(|at| piece >> at & 1 == 1)
            .for_each(|at| self.joined[at] = piece);
        self
    }

    /// After a segment between these junctions. An end of the aisle is 0.
    fn along(self, front: u8, back: u8, way: usize) -> Option<Self> {
        let [at_front, at_back] =
            [FRONT_SPUR, BACK_SPUR].map(|spur| way >= ONCE || way & spur != 0);
        if way != UNUSED && (self.is_closed || (at_front && front == 0) || (at_back && back == 0)) {
            return None;
        }
        Some(match way {
            ONCE => Self { odd: self.odd ^ front ^ back, ..self.join(front | back) },
            TWICE => self.join(front | back),
            _ => self.join(front * u8::from(at_front)).join(back * u8::from(at_back)),
        })
    }

    /// After the stretch from a junction to the next aisle's, which takes its place.
    fn across(mut self, junction: u8, way: usize) -> Option<Self> {
        match (way, self.odd & junction != 0) {
            (ONCE, true) => Some(self),
            (TWICE, false) if !self.is_closed => Some(self.join(junction)),
            (UNUSED, false) => {
                let at = junction.trailing_zeros() as usize;
                let is_cut_off = std::mem::take(&mut self.joined[at]) == junction;
                self.joined = self.joined.map(|own| own & !junction);
                // A piece that does not go on must be the whole walk.
                (!is_cut_off || self == Self::default())
                    .then_some(Self { is_closed: self.is_closed || is_cut_off, ..self })
            }
            _ => None,
        }
    }
}

impl States {
    pub fn new(cross_aisles: usize) -> Self {
        let junction = |at: usize| if at < cross_aisles { 1 << at } else { 0 };
        let mut numbers = HashMap::from([
            (State::default(), EMPTY),
            (State { is_closed: true, ..State::default() }, CLOSED),
        ]);
        let mut changes = vec![Vec::new(); 2 * cross_aisles + 1];
        let (mut waiting, mut seen) = (vec![(0usize, State::default())], HashSet::new());
        while let Some((stage, state)) = waiting.pop() {
            for way in 0..if seen.insert((stage, state)) { WAYS } else { 0 } {
                let after = match stage.checked_sub(cross_aisles + 1) {
                    None => {
                        state.along(stage.checked_sub(1).map_or(0, junction), junction(stage), way)
                    }
                    Some(at) => state.across(junction(at), way),
                };
                if let Some(after) = after {
                    let (from, count) = (numbers[&state], numbers.len());
                    changes[stage].push([from, way, *numbers.entry(after).or_insert(count)]);
                    waiting.push(((stage + 1) % changes.len(), after));
                }
            }
        }
        Self { count: numbers.len(), changes }
    }
}
