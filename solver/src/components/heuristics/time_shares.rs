//! The policy of P-B&C: on each thread, the heuristics get shares of the seconds that the tree
//! leaves.

use super::heuristic::{Effort, Heuristic};

/// The moves of an episode for each node, at least.
const MOVES_PER_NODE: u64 = 2;
/// An episode outside the shares gets this part of the moves before it, so that long
/// runs anneal slowly and short ones are not held up.
const GROWTH: f64 = 0.05;

struct Share<'h> {
    heuristic: Box<dyn Heuristic + 'h>,
    /// Its part of the time that the shares before it have not taken.
    part: f64,
    /// Whether it runs even before any time has been spent.
    opens: bool,
    seconds: f64,
}

/// The work so far, by which the episodes outside the shares grow and take turns.
#[derive(Default)]
pub struct Tally {
    episodes: u64,
    pub moves: u64,
}

/// One thread's division of its time.
pub struct TimeShares<'h> {
    shares: Vec<Share<'h>>,
    /// The heuristic that gets the time outside the shares.
    usual: Box<dyn Heuristic + 'h>,
    /// A heuristic that replaces `usual` once in so many episodes.
    periodic: Option<(Box<dyn Heuristic + 'h>, u64)>,
    /// The share whose episode is running.
    running: Option<usize>,
}

impl<'h> TimeShares<'h> {
    /// Gives all the time to one heuristic, until others are added.
    pub fn new(usual: impl Heuristic + 'h) -> Self {
        Self { shares: Vec::new(), usual: Box::new(usual), periodic: None, running: None }
    }

    /// Gives a heuristic a `part` of the time that the earlier shares leave. If it `opens`, it also
    /// gets the first episode.
    pub fn add_share(&mut self, heuristic: impl Heuristic + 'h, part: f64, opens: bool) {
        let opens = opens && part > 0.0;
        self.shares.push(Share { heuristic: Box::new(heuristic), part, opens, seconds: 0.0 });
    }

    /// Gives a heuristic one in `period` of the episodes outside the shares.
    pub fn set_periodic(&mut self, heuristic: impl Heuristic + 'h, period: u64) {
        self.periodic = Some((Box::new(heuristic), period));
    }

    /// Chooses the next episode on a problem of so many `nodes`, after this thread's heuristics
    /// have taken `seconds`.
    pub fn next(
        &mut self,
        nodes: usize,
        mut seconds: f64,
        tally: &mut Tally,
    ) -> (&dyn Heuristic, Effort) {
        let moves = MOVES_PER_NODE * nodes as u64;
        self.running = self.shares.iter().position(|share| {
            let owed = share.part * seconds;
            seconds -= share.seconds;
            share.seconds < owed || (share.opens && share.seconds == owed)
        });
        if let Some(index) = self.running {
            return (&*self.shares[index].heuristic, Effort { moves, round: 0 });
        }
        tally.episodes += 1;
        let moves = moves.max((GROWTH * tally.moves as f64) as u64);
        match &self.periodic {
            Some((heuristic, period)) if tally.episodes.is_multiple_of(*period) => {
                (&**heuristic, Effort { moves, round: tally.episodes / period })
            }
            _ => (&*self.usual, Effort { moves, round: 0 }),
        }
    }

    /// Charges the episode that has just ended to its share, if it had one.
    pub fn charge(&mut self, seconds: f64) {
        if let Some(index) = self.running.take() {
            self.shares[index].seconds += seconds;
        }
    }
}
