//! The policy of `lns`: the heuristics take turns in a fixed order, whatever time they need.

use super::heuristic::Heuristic;
use super::scheduler::Success;

/// While the specialist's tour is the best, the others run in only one of this many rounds, since
/// they seldom come near it, and a recombination is slow.
const ROUNDS_PER_CHANCE: u64 = 25;
/// The first such round comes early, for the instances whose LP is nearly a tour.
const FIRST_CHANCE: u64 = 3;

/// A heuristic's place in a rota.
#[derive(Clone, Copy)]
pub struct Slot<'h> {
    pub heuristic: &'h dyn Heuristic,
    /// Its episodes get this many times the usual moves.
    pub length: u64,
    /// Whether an episode that finds a new incumbent is repeated.
    pub repeats: bool,
}

impl<'h> Slot<'h> {
    /// A slot of the usual length, which is not repeated.
    pub fn of(heuristic: &'h dyn Heuristic) -> Self {
        Self { heuristic, length: 1, repeats: false }
    }
}

/// The choice of one episode.
#[derive(Clone, Copy)]
pub struct Turn<'h> {
    pub slot: Slot<'h>,
    pub round: u64,
    is_specialist: bool,
}

/// The order of the episodes.
pub struct Rota<'h> {
    slots: Vec<Slot<'h>>,
    /// A heuristic that is far better than the rest where it works at all. It takes the first turn
    /// of each round, and most turns while its tour is the pool's best.
    specialist: Option<Slot<'h>>,
    specialist_leads: bool,
    repeat: Option<Turn<'h>>,
}

impl<'h> Rota<'h> {
    /// `slots` are the turns of one round. There must be at least one.
    pub fn new(slots: Vec<Slot<'h>>, specialist: Option<Slot<'h>>) -> Self {
        Self { slots, specialist, specialist_leads: false, repeat: None }
    }

    /// Chooses the episode that follows `earlier` others.
    pub fn next(&mut self, earlier: u64) -> Turn<'h> {
        let length = self.slots.len() as u64;
        let (round, place) = (earlier / length, (earlier % length) as usize);
        let is_due =
            place == 0 || (self.specialist_leads && round % ROUNDS_PER_CHANCE != FIRST_CHANCE);
        let specialist = self.specialist.filter(|_| is_due);
        let slot = specialist.unwrap_or(self.slots[place]);
        self.repeat.take().unwrap_or(Turn { slot, round, is_specialist: specialist.is_some() })
    }

    /// Learns from an episode that has ended.
    pub fn record(&mut self, turn: Turn<'h>, success: Success) {
        if turn.slot.repeats && success.is_incumbent {
            self.repeat.get_or_insert(turn);
        }
        if success.beats_pool {
            self.specialist_leads = turn.is_specialist;
        }
    }
}
