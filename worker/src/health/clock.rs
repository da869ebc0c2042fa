//! Compares a worker's clocks with the coordinator's.
//!
//! A wrong date harms nothing: Postgres keeps the leases and dates the results. A clock that runs
//! at the wrong rate falsifies time limits and timings. The coordinator read its clock between a
//! heartbeat and its answer, so no delay on the way can make a right clock look wrong.

use std::time::Duration;

/// Rates are compared over at least this long.
const SPAN: Duration = Duration::from_secs(4);

/// By how much two rates may differ. Time services slew a clock by 8.3 % at most.
const RATE_TOLERANCE: f64 = 0.1;

/// By how many seconds two dates may differ without a note.
const DATE_TOLERANCE: f64 = 90.0;

/// The coordinator's clock, read between two ages of the worker.
#[derive(Clone, Copy)]
pub struct Reading {
    pub asked: Duration,
    pub answered: Duration,
    pub theirs: Duration,
}

#[derive(Default)]
pub struct Clock {
    span_start: Option<Reading>,
    /// Whether the rate was wrong in the last interval. One wrong interval may be a suspended machine, or a clock being set.
    in_doubt: bool,
    fault: Option<String>,
    /// How many seconds the worker's date is ahead.
    ahead: f64,
}

impl Clock {
    /// Takes a reading, and the worker's own date when it arrived.
    pub fn compare(&mut self, reading: Reading, date: Duration) {
        let delay = reading.answered.saturating_sub(reading.asked).as_secs_f64();
        let ahead = date.as_secs_f64() - reading.theirs.as_secs_f64();
        self.ahead = ahead - ahead.clamp(0.0, delay);

        let start = *self.span_start.get_or_insert(reading);
        if reading.theirs.abs_diff(start.theirs) < SPAN {
            return;
        }
        let span = reading.theirs.as_secs_f64() - start.theirs.as_secs_f64();
        let slowest = reading.asked.saturating_sub(start.answered).as_secs_f64() / span;
        let fastest = reading.answered.saturating_sub(start.asked).as_secs_f64() / span;
        let is_wrong = slowest > 1.0 + RATE_TOLERANCE || fastest < 1.0 - RATE_TOLERANCE;
        self.fault = (is_wrong && self.in_doubt).then(|| {
            let rate = if slowest > 1.0 { "faster" } else { "slower" };
            format!("its clock runs {rate} than the coordinator's, which falsifies timings")
        });
        (self.span_start, self.in_doubt) = (Some(reading), is_wrong);
    }

    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    pub fn note(&self) -> Option<String> {
        let minutes = self.ahead.abs() / 60.0;
        let amount = match minutes {
            ..90.0 => format!("{minutes:.0} minutes"),
            ..2880.0 => format!("{:.0} hours", minutes / 60.0),
            _ => format!("{:.0} days", minutes / 1440.0),
        };
        let side = if self.ahead > 0.0 { "ahead of" } else { "behind" };
        (self.ahead.abs() > DATE_TOLERANCE)
            .then(|| format!("its clock is {amount} {side} the coordinator's"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A clock after readings of the worker's age at the question and at the answer, and of the
    /// coordinator's date. The worker's date is its age and `offset`.
    fn after(offset: u64, readings: &[[u64; 3]]) -> Clock {
        let mut clock = Clock::default();
        for [asked, answered, theirs] in readings.iter().map(|r| r.map(Duration::from_secs)) {
            clock.compare(
                Reading { asked, answered, theirs },
                answered + Duration::from_secs(offset),
            );
        }
        clock
    }

    #[test]
    fn no_delay_makes_a_right_clock_look_wrong() {
        let clock = after(0, &[[0, 1, 0], [2, 500, 499], [501, 900, 504], [901, 2000, 910]]);
        assert_eq!((clock.fault(), clock.note()), (None, None));
    }

    #[test]
    fn a_wrong_date_gets_a_note_and_one_jump_is_no_fault() {
        let clock = after(0, &[[0, 0, 0], [5, 5, 7205], [10, 10, 7210]]);
        assert_eq!(clock.fault(), None);
        assert_eq!(clock.note().unwrap(), "its clock is 2 hours behind the coordinator's");
        assert!(after(600, &[[0, 0, 0]]).note().unwrap().contains("10 minutes ahead"));
    }

    #[test]
    fn a_wrong_rate_is_a_fault_until_it_is_right_again() {
        let fast = [[0, 0, 0], [10, 10, 5], [20, 20, 10], [25, 25, 15]];
        assert!(after(0, &fast[..3]).fault().unwrap().contains("faster"));
        assert_eq!(after(0, &fast).fault(), None);
        assert!(after(0, &[[0, 0, 0], [2, 2, 5], [4, 4, 10]]).fault().unwrap().contains("slower"));
    }
}
