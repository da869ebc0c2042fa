//! A worker under a charge stays out of service after each failure, longer each time. Its self-test
//! has not shown the fault, so only a real job can show that the fault is gone.

use std::time::{Duration, Instant};

use ftsp_shared::Charge;

/// The spells out of service. A worker that stays sick wastes an attempt after each.
const FIRST_SPELL: Duration = Duration::from_secs(10);
const SPELL_GROWTH: u32 = 3;
const LONGEST_SPELL: Duration = Duration::from_secs(300);

#[derive(Default)]
pub struct Suspension {
    charge: Option<Charge>,
    /// The start and the length of the latest spell.
    spell: Option<(Instant, Duration)>,
    on_trial: bool,
}

impl Suspension {
    /// A charge that is dropped ends a spell at once: other workers have failed the same jobs.
    pub fn hear(&mut self, charge: Option<Charge>, now: Instant) {
        let Some(charge) = charge else { return *self = Self::default() };
        let is_new = self.charge.as_ref().is_none_or(|known| known.latest != charge.latest);
        if is_new && self.reason(now).is_none() {
            let length = self.spell.map_or(FIRST_SPELL, |(_, last)| last * SPELL_GROWTH);
            (self.spell, self.on_trial) = (Some((now, length.min(LONGEST_SPELL))), true);
        }
        self.charge = Some(charge);
    }

    /// Why the worker is out of service, while it is.
    pub fn reason(&self, now: Instant) -> Option<&str> {
        let (start, length) = self.spell?;
        self.charge.as_ref().filter(|_| now < start + length).map(|charge| &*charge.reason)
    }

    pub fn is_on_trial(&self) -> bool {
        self.on_trial
    }

    pub fn end_trial(&mut self) {
        self.on_trial = false;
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
            let charge = latest.map(|ticket| Charge { latest: Ticket(ticket), reason: "".into() });
            suspension.hear(charge, now);
            suspension.reason(now).is_some()
        };
        answers.iter().map(hear).collect()
    }

    #[test]
    fn each_new_failure_brings_a_longer_spell_and_an_old_one_brings_none() {
        let answers = [(0, 1), (9, 2), (10, 2), (11, 3), (40, 3), (41, 3)];
        let answers = answers.map(|(second, ticket)| (second, Some(ticket)));
        assert_eq!(out_of_service(&answers), [true, true, false, true, true, false]);
    }

    #[test]
    fn a_dropped_charge_ends_the_spell_and_is_forgotten() {
        let answers = [(0, Some(1)), (1, None), (2, Some(2)), (12, Some(2))];
        assert_eq!(out_of_service(&answers), [true, false, true, false]);
    }
}
