//! An ejected worker stays out of service after each failure, longer each time. Its self-test
//! has not shown the fault, so only a real job can show that the fault is gone.

use std::time::{Duration, Instant};

use ftsp_shared::Ejection;

/// The lengths of the suspensions. A worker that stays sick wastes one attempt after each.
const FIRST_PERIOD: Duration = Duration::from_secs(10);
const PERIOD_GROWTH: u32 = 3;
const LONGEST_PERIOD: Duration = Duration::from_secs(300);

#[derive(Default)]
pub struct Suspension {
    ejection: Option<Ejection>,
    /// The start and the length of the latest suspension.
    period: Option<(Instant, Duration)>,
    on_probation: bool,
}

impl Suspension {
    /// A lifted ejection ends the suspension at once, since other workers have failed the same jobs.
    pub fn hear(&mut self, ejection: Option<Ejection>, now: Instant) {
        let Some(ejection) = ejection else { return *self = Self::default() };
        let is_new = self.ejection.as_ref().is_none_or(|known| known.latest != ejection.latest);
        if is_new && self.reason(now).is_none() {
            let length = self.period.map_or(FIRST_PERIOD, |(_, last)| last * PERIOD_GROWTH);
            (self.period, self.on_probation) = (Some((now, length.min(LONGEST_PERIOD))), true);
        }
        self.ejection = Some(ejection);
    }

    /// Why the worker is out of service, while it is.
    pub fn reason(&self, now: Instant) -> Option<&str> {
        let (start, length) = self.period?;
        self.ejection.as_ref().filter(|_| now < start + length).map(|ejection| &*ejection.reason)
    }

    pub fn is_on_probation(&self) -> bool {
        self.on_probation
    }

    pub fn end_probation(&mut self) {
        self.on_probation = false;
    }
}

#[cfg(test)]
mod tests {
    use ftsp_shared::Ticket;

    use super::*;

    /// Whether the worker is out of service after each answer: its second, and its latest failure.
    fn out_of_service(answers: &[(u64, Option<i64>)]) -> Vec<bool> {
        let (mut suspension, start) = (Suspension::default(), Instant::now());
        let hear = |&(second, latest): &(u64, Option<i64>)| {
            let now = start + Duration::from_secs(second);
            let ejection =
                latest.map(|ticket| Ejection { latest: Ticket(ticket), reason: "".into() });
            suspension.hear(ejection, now);
            suspension.reason(now).is_some()
        };
        answers.iter().map(hear).collect()
    }

    #[test]
    fn each_new_failure_brings_a_longer_suspension_and_an_old_one_brings_none() {
        let answers = [(0, 1), (9, 2), (10, 2), (11, 3), (40, 3), (41, 3)];
        let answers = answers.map(|(second, ticket)| (second, Some(ticket)));
        assert_eq!(out_of_service(&answers), [true, true, false, true, true, false]);
    }

    #[test]
    fn a_lifted_ejection_ends_the_suspension_and_is_forgotten() {
        let answers = [(0, Some(1)), (1, None), (2, Some(2)), (12, Some(2))];
        assert_eq!(out_of_service(&answers), [true, false, true, false]);
    }
}
