//! The lessons that the run of a part has heard, and when it may teach.

use std::collections::VecDeque;

use ftsp_shared::Group;

/// The least work between two lessons of one run, in CPU seconds for each thread. Later groups teach
/// less often, so that a job's traffic grows only with the square root of their number.
const INTERVAL: f64 = 0.5;
/// The lessons that wait for the solver's next node. The oldest give way.
const MOST_WAITING: usize = 128;

#[derive(Default)]
pub struct Lessons {
    waiting: VecDeque<Vec<u8>>,
    last_taught: Option<f64>,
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

    /// Whether a run in this group may teach, when it has `worked` for so many seconds.
    pub fn is_due(&self, group: Group, worked: f64) -> bool {
        let interval = INTERVAL * (1.0 + group.number as f64).sqrt();
        self.last_taught.is_none_or(|last| worked - last >= interval)
    }

    pub fn note_taught(&mut self, worked: f64) {
        self.last_taught = Some(worked);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_teaches_at_once_and_then_less_often_in_a_later_group() {
        let (mut lessons, group) = (Lessons::default(), |number| Group { job: 1, number });
        assert!(lessons.is_due(group(9), 0.0));
        lessons.note_taught(2.0);
        let is_due = |(number, worked)| lessons.is_due(group(number), worked);
        assert_eq!(
            [(0, 2.4), (0, 2.5), (3, 2.9), (3, 3.0)].map(is_due),
            [false, true, false, true]
        );
    }
}
