//! Backpressure: the window of jobs on offer, which shrinks when NATS runs out of storage.
//!
//! Offers and their instances must leave room for claims and results, or no job could ever end.
//! NATS does not tell every user its limits, so the window shrinks whenever something is refused,
//! and grows again while nothing is.

use std::time::{Duration, Instant};

/// The most jobs offered on one queue at a time, which workers get through without a coordinator.
/// It is more than the thesis's whole experiment, and takes under a second to send.
const WIDEST: usize = 5000;

/// The time that a smaller window needs to take effect, and the pause before a refused queue is
/// filled again. It exceeds the 3 s for which heartbeats repeat one refusal.
pub const PAUSE: Duration = Duration::from_secs(4);

/// The window doubles whenever nothing has been refused for this long.
const GROWTH_INTERVAL: Duration = Duration::from_secs(10);

pub struct Backpressure {
    window: usize,
    resized: Option<Instant>,
    /// When NATS last refused something, and in what words.
    refusal: Option<(Instant, String)>,
}

impl Backpressure {
    pub fn new() -> Self {
        Self { window: WIDEST, resized: None, refusal: None }
    }

    pub fn window(&mut self) -> usize {
        let refused = self.refusal.as_ref().map(|(at, _)| *at);
        if self.is_reduced()
            && self.resized.max(refused).is_some_and(|at| at.elapsed() > GROWTH_INTERVAL)
        {
            (self.window, self.resized) = (WIDEST.min(2 * self.window), Some(Instant::now()));
        }
        self.window
    }

    pub fn is_reduced(&self) -> bool {
        self.window < WIDEST
    }

    /// Records a refusal. `offered` is the number of jobs that the longest queue had staged by then.
    /// Returns whether the window shrank, in which case all offers must be withdrawn.
    pub fn record_refusal(&mut self, refusal: String, offered: usize) -> bool {
        self.refusal = Some((Instant::now(), refusal));
        if self.window == 1 || self.resized.is_some_and(|at| at.elapsed() < PAUSE) {
            return false;
        }
        (self.window, self.resized) = ((self.window.min(offered) / 2).max(1), Some(Instant::now()));
        true
    }

    /// NATS's latest refusal, if it is recent.
    pub fn refusal(&self) -> Option<&str> {
        let (at, refusal) = self.refusal.as_ref()?;
        (at.elapsed() < PAUSE + PAUSE / 2).then_some(refusal)
    }
}
