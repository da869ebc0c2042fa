//! How many jobs are offered at a time, which depends on the room in NATS.
//!
//! Offers and their instances must leave room for claims and results, or nothing could ever leave.
//! NATS does not tell every user its limits, so the window shrinks whenever something is refused,
//! and grows again while nothing is.

use std::time::{Duration, Instant};

/// The most jobs offered on one queue at a time, which workers get through without a coordinator.
/// It is more than the thesis's whole experiment, and takes under a second to send.
const WIDEST: usize = 5000;

/// The time in which a smaller window takes effect, and between tries to store what was refused.
/// Heartbeats tell of one refusal for 3 s.
pub const PAUSE: Duration = Duration::from_secs(4);

/// The window doubles whenever nothing has been refused for this long.
const CALM: Duration = Duration::from_secs(10);

pub struct Room {
    window: usize,
    resized: Option<Instant>,
    /// When NATS last refused something, and in what words.
    refusal: Option<(Instant, String)>,
}

impl Room {
    pub fn new() -> Self {
        Self { window: WIDEST, resized: None, refusal: None }
    }

    pub fn window(&mut self) -> usize {
        let refused = self.refusal.as_ref().map(|(at, _)| *at);
        if self.is_short() && self.resized.max(refused).is_some_and(|at| at.elapsed() > CALM) {
            (self.window, self.resized) = (WIDEST.min(2 * self.window), Some(Instant::now()));
        }
        self.window
    }

    pub fn is_short(&self) -> bool {
        self.window < WIDEST
    }

    /// Takes note of a refusal, when the longest queue held `offered` jobs or had the data for so
    /// many. Returns whether the window shrank, so that the offers are to be withdrawn.
    pub fn ran_out(&mut self, refusal: String, offered: usize) -> bool {
        self.refusal = Some((Instant::now(), refusal));
        if self.window == 1 || self.resized.is_some_and(|at| at.elapsed() < PAUSE) {
            return false;
        }
        (self.window, self.resized) = ((self.window.min(offered) / 2).max(1), Some(Instant::now()));
        true
    }

    /// What NATS said, while it goes on refusing.
    pub fn refusal(&self) -> Option<&str> {
        let (at, refusal) = self.refusal.as_ref()?;
        (at.elapsed() < PAUSE + PAUSE / 2).then_some(refusal)
    }
}
