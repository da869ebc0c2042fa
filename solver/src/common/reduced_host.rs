//! The host of a run on a reduced instance. It translates tours and bounds, so that the caller
//! hears only of those of its own instance.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ftsp_model::{Goal, Improvement, Instance, Outcome, Reduction, Status, Tour};
use parking_lot::Mutex;

use crate::common::checkpoint::{Checkpoint, Handover};
use crate::common::error::SolveError;
use crate::common::host::Host;

pub struct ReducedHost<'a> {
    reduction: &'a Reduction<'a>,
    /// The caller's instance, if the reduction is of its relaxation to pieces.
    in_visits: Option<&'a Instance>,
    host: &'a dyn Host,
    goal: Goal,
    /// Whether the goal is met, or there is known to be no tour.
    is_over: AtomicBool,
    records: Mutex<Records>,
}

#[derive(Default)]
struct Records {
    /// The instance's best tour, and when it was found.
    best: Option<(Tour, f64)>,
    /// The instance's lower bound. It is withheld until there is a tour, since it may be made of
    /// the costs that stand in for missing legs.
    lower_bound: Option<f64>,
    /// The least cost of a tour before its idle stops were dropped. Rounding can put it below the
    /// best tour's cost, and no bound may pass it.
    lifted_cost: Option<f64>,
    problem_cost: f64,
    problem_bound: Option<f64>,
}

impl Records {
    fn translated_bound(&self) -> Option<f64> {
        self.translate(self.problem_bound?)
    }

    /// A bound on the problem, as one on the instance. An exact proof is carried over as such, since
    /// a route with no stop to choose costs the problem nothing.
    fn translate(&self, bound: f64) -> Option<f64> {
        let cost = self.best.as_ref()?.0.cost().min(self.lifted_cost?);
        Some(if bound >= self.problem_cost { cost } else { bound.min(cost) })
    }

    /// The same for a part. A scout holds no tour, and a bound below the best cost would make its job
    /// wait for it.
    fn of_part(&self, bound: f64, open_nodes: usize) -> Option<f64> {
        if open_nodes == 0 { Some(self.best.as_ref()?.0.cost()) } else { self.translate(bound) }
    }
}

impl<'a> ReducedHost<'a> {
    pub fn new(
        reduction: &'a Reduction<'a>,
        in_visits: Option<&'a Instance>,
        host: &'a dyn Host,
        goal: Goal,
    ) -> Self {
        let reduced = Self {
            reduction,
            in_visits,
            host,
            goal,
            is_over: false.into(),
            records: Mutex::default(),
        };
        if let Some(direct) = reduction.direct_route() {
            reduced.keep(&mut reduced.records.lock(), direct, 0.0);
        }
        reduced
    }

    /// Translates the outcome on the reduced instance.
    pub fn finish(self, outcome: Outcome) -> Result<Outcome, SolveError> {
        // The host may have stopped the run for a tour that the solver had yet to ask for.
        if self.records.lock().best.is_none()
            && let Some(tour) = self.outside_tour()
        {
            self.improved(outcome.seconds, Improvement::Tour(&tour));
        }
        let records = self.records.into_inner();
        let (lower_bound, proved) =
            (records.translated_bound(), outcome.status() == Status::Optimal);
        let Some((tour, found_at)) = records.best else {
            let beyond = records.problem_bound > Some(self.reduction.ceiling());
            return Err(if proved || beyond {
                SolveError::NoTour
            } else {
                SolveError::NoTourFound
            });
        };
        Ok(Outcome::new(tour, lower_bound, outcome.seconds, found_at, outcome.statistics)
            .proved(proved))
    }

    /// What the kind of a checkpoint begins with. The search of a relaxation cannot go on as that of
    /// the same order in pieces, because their certificates begin differently.
    fn mark(&self) -> &'static str {
        if self.in_visits.is_some() { "relaxed " } else { "" }
    }

    fn keep(&self, records: &mut Records, tour: Tour, seconds: f64) {
        records.lifted_cost =
            Some(records.lifted_cost.map_or(tour.cost(), |it| it.min(tour.cost())));
        let tour = match self.in_visits {
            Some(instance) => instance.tour_from_relaxation(&tour),
            None => Some(tour),
        };
        if let Some(tour) = tour
            && records.best.as_ref().is_none_or(|(best, _)| tour.cost() < best.cost())
        {
            self.host.improved(seconds, Improvement::Tour(&tour));
            let tied = records.best.take().filter(|(best, _)| !tour.beats(best.cost()));
            records.best = Some((tour, tied.map_or(seconds, |(_, found_at)| found_at)));
        }
    }
}

impl Host for ReducedHost<'_> {
    fn should_stop(&self) -> bool {
        self.is_over.load(Relaxed) || self.host.should_stop()
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.reduction.lower(&self.host.outside_tour()?)
    }

    fn improved(&self, seconds: f64, improvement: Improvement<'_>) {
        let mut records = self.records.lock();
        match improvement {
            Improvement::Tour(tour) => {
                records.problem_cost = tour.cost();
                if let Some(tour) = self.reduction.lift(tour) {
                    self.keep(&mut records, tour, seconds);
                }
            }
            Improvement::LowerBound(bound) => {
                records.problem_bound = Some(bound);
                self.is_over.fetch_or(bound > self.reduction.ceiling(), Relaxed);
            }
        }
        if let Some(bound) = records.translated_bound().filter(|&b| Some(b) > records.lower_bound) {
            records.lower_bound = Some(bound);
            self.host.improved(seconds, Improvement::LowerBound(bound));
        }
        if let Some((tour, _)) = &records.best {
            self.is_over.fetch_or(self.goal.is_met(tour.cost(), records.lower_bound), Relaxed);
        }
    }

    fn resume(&self) -> Option<Checkpoint> {
        let checkpoint = self.host.resume()?;
        let kind = checkpoint.kind.strip_prefix(self.mark()).unwrap_or_default().into();
        Some(Checkpoint { kind, ..checkpoint })
    }

    fn waiting_runs(&self) -> usize {
        if self.records.lock().best.is_some() { self.host.waiting_runs() } else { 0 }
    }

    /// A tree is not split until the instance has a tour, without which it has no bound either.
    fn parts_wanted(&self, open_nodes: usize) -> usize {
        let wanted = self.host.parts_wanted(open_nodes);
        if wanted > 0 && self.records.lock().best.is_some() { wanted } else { 0 }
    }

    fn lesson_due(&self) -> bool {
        self.host.lesson_due()
    }

    fn teach(&self, lesson: Vec<u8>) {
        self.host.teach(lesson);
    }

    fn lessons(&self) -> Vec<Vec<u8>> {
        self.host.lessons()
    }

    fn hand_over(&self, mut handover: Handover) {
        let records = self.records.lock();
        handover.is_closed &= records.best.is_some();
        handover.lower_bound = records.translate(handover.lower_bound).unwrap_or(0.0);
        for part in &mut handover.parts {
            part.lower_bound = records.of_part(part.lower_bound, part.open_nodes).unwrap_or(0.0);
            part.checkpoint.kind.insert_str(0, self.mark());
        }
        self.host.hand_over(handover);
    }

    fn checkpoint_due(&self) -> bool {
        self.host.checkpoint_due()
    }

    fn save(&self, checkpoint: Checkpoint) {
        self.host
            .save(Checkpoint { kind: format!("{}{}", self.mark(), checkpoint.kind), ..checkpoint });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::on_a_line;

    #[test]
    fn rounding_lowers_the_bound_of_a_part_but_not_that_of_a_scout() {
        let tour = Tour::new(&on_a_line(&[(2, 2)]), vec![0, 1, 2]).unwrap();
        let (cost, lifted) = (tour.cost(), tour.cost().next_down());
        let (best, lifted_cost) = (Some((tour, 0.0)), Some(lifted));
        let records = Records { best, lifted_cost, problem_cost: cost, ..Records::default() };
        assert_eq!([1, 0].map(|nodes| records.of_part(cost, nodes)), [Some(lifted), Some(cost)]);
    }
}
