//! The lessons that the run of a part has heard, and when it may teach.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The least time between two lessons of one run.
const INTERVAL: Duration = Duration::from_millis(500);
/// The lessons that wait for the solver's next node. The oldest give way.
const MOST_WAITING: usize = 128;

#[derive(Default)]
pub struct Lessons {
    waiting: VecDeque<Vec<u8>>,
    last_taught: Option<Instant>,
}

impl Lessons {
    pub fn hear(&mut self, lesson: Vec<u8>) {
        if self.waiting.len() == MOST_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back(lesson);
    }

    pub fn take(&mut self) -> Vec<Vec<u8>> {
        self.waiting.drain(..).collect()
    }

    pub fn is_due(&self) -> bool {
        self.last_taught.is_none_or(|last| last.elapsed() >= INTERVAL)
    }

    pub fn note_taught(&mut self) {
        self.last_taught = Some(Instant::now());
    }
}
