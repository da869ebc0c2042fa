//! How much of the threads' time the search front gets.

use ftsp_model::Front;

use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::methods::pbc::plan::{Plan, Router};

/// An early good tour rules out most edges, so the search front starts with a larger, eager share of
/// the time. After its last improvement, the eager phase lasts for the time that was `charged` until
/// then, plus these seconds times the nodes times the stops. That allowance is about what the
/// evolution of two populations takes. Idle threads go on for all the time that was `spent`.
const FIRST_SECONDS: f64 = 2e-6;
/// After the eager phase, idle threads search for at most this share of all threads' time. They
/// sleep for the rest.
const IDLE_SHARE: f64 = 0.15;

#[derive(Default)]
pub struct Budget {
    /// The front's seconds on all threads.
    spent: f64,
    /// The same, with the seconds of idle threads counted as those of only one. More threads would
    /// otherwise lengthen the eager phase of those that have a tree to search.
    charged: f64,
    /// The values of `spent` and `charged` when the incumbent was first seen to have `cost`. The tree's
    /// own tours do not count: they are no sign that more search would pay.
    useful: f64,
    useful_charged: f64,
    cost: f64,
    /// Whether an earlier run has had the first seconds.
    is_continued: bool,
    /// Whether the tree is of a kind that other runs can share.
    pub may_split: bool,
    /// When each running episode began. Were those not counted, all threads would pay the same debt.
    running: Vec<f64>,
}

impl Budget {
    /// Leaves out the first seconds, in a run that continues another.
    pub fn end_eager_phase(&mut self, run: &Run) {
        (self.is_continued, self.cost) = (true, run.incumbent_cost());
    }

    /// Notes that an episode begins, and returns the run's time.
    pub fn begin(&mut self, run: &Run) -> f64 {
        let now = run.seconds();
        self.running.push(now);
        now
    }

    /// Ends the episode that [began](Self::begin) at this time, and returns its seconds.
    pub fn end(&mut self, run: &Run, began: f64, was_idle: bool) -> f64 {
        if let Some(index) = self.running.iter().position(|&it| it == began) {
            self.running.swap_remove(index);
        }
        let seconds = run.seconds() - began;
        self.spend(run, seconds, was_idle);
        seconds
    }

    fn spent_so_far(&self, run: &Run) -> f64 {
        self.spent + self.running.iter().map(|began| run.seconds() - began).sum::<f64>()
    }

    fn spend(&mut self, run: &Run, seconds: f64, was_idle: bool) {
        let sharers = if was_idle { run.settings.threads.max(2) - 1 } else { 1 };
        self.spent += seconds;
        self.charged += seconds / sharers as f64;
        if self.cost != run.incumbent_cost() && run.found_by() != Front::Tree {
            (self.useful, self.useful_charged) = (self.spent, self.charged);
            self.cost = run.incumbent_cost();
        }
    }

    /// Whether a thread that has other work should make a step of the search front, which
    /// began when the run was `start` seconds old.
    pub fn is_owed(&self, run: &Run, problem: &Problem, plan: &Plan, start: f64) -> bool {
        // Runs that wait for this one's nodes are better served by the tree.
        let is_eager = plan.router == Router::Annealing
            && plan.search_thread.is_none()
            && !(self.may_split && run.host.waiting_runs() > 0)
            && self.spent_so_far(run)
                < self.useful + self.useful_charged + self.first_seconds(problem);
        let eager_share = if is_eager { run.parameters.pbc_eager_share } else { 0.0 };
        self.is_within(plan.search_share.max(eager_share), run, start)
    }

    /// Whether a thread that has no other work should make such a step.
    pub fn is_worth_idle_time(&self, run: &Run, problem: &Problem, start: f64) -> bool {
        let share = IDLE_SHARE.max(run.parameters.pbc_search_share);
        self.spent_so_far(run) < 2.0 * self.useful + self.first_seconds(problem)
            || self.is_within(share, run, start)
    }

    fn first_seconds(&self, problem: &Problem) -> f64 {
        let size = (problem.nodes * problem.most_stops()) as f64;
        if self.is_continued { 0.0 } else { FIRST_SECONDS * size }
    }

    fn is_within(&self, share: f64, run: &Run, start: f64) -> bool {
        self.spent_so_far(run) < share * (run.seconds() - start) * run.settings.threads as f64
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::Preset;

    use super::*;
    use crate::testing::{Awaited, Flavour, exact, on_a_line, one_visit_instance, problem_of};

    #[test]
    fn the_front_is_owed_time_unless_both_of_its_shares_are_zero() {
        let instance = on_a_line(&[(5, 2)]);
        let is_owed = |[eager, usual]: [&str; 2]| {
            let mut settings = exact(Preset::Tuned, 1);
            settings.set("pbc.eager_share", eager).unwrap();
            settings.set("pbc.search_share", usual).unwrap();
            let (run, problem) = (Run::start(&instance, &settings, &()), problem_of(&instance));
            Budget::default().is_owed(&run, &problem, &Plan::new(&run), 0.0)
        };
        assert_eq!([["0", "0.5"], ["0.5", "0"], ["0", "0"]].map(is_owed), [true, true, false]);
    }

    #[test]
    fn an_episode_that_is_still_running_pays_the_debt() {
        let (instance, settings) = (on_a_line(&[(5, 2)]), exact(Preset::Tuned, 8));
        let (run, problem) = (Run::start(&instance, &settings, &()), problem_of(&instance));
        let is_owed = |running| {
            let budget = Budget { running, ..Budget::default() };
            budget.is_owed(&run, &problem, &Plan::new(&run), -100.0)
        };
        assert_eq!([vec![], vec![-100.0]].map(is_owed), [true, false]);
    }

    #[test]
    fn only_a_tour_of_the_front_renews_the_eager_phase_and_only_if_no_run_waits() {
        let (instance, mut settings) =
            (one_visit_instance(8, Flavour::Whole, false, 1), exact(Preset::Tuned, 1));
        let best = crate::solve(&instance, &settings, &()).unwrap().tour;
        settings.set("pbc.search_share", "0").unwrap();
        let is_owed = |found_by, host: Awaited, may_split| {
            let (run, problem) = (Run::start(&instance, &settings, &host), problem_of(&instance));
            let mut budget = Budget { may_split, ..Budget::default() };
            budget.end_eager_phase(&run);
            assert!(run.offer_nodes(best.nodes().to_vec(), found_by));
            budget.spend(&run, 1.0, false);
            budget.is_owed(&run, &problem, &Plan::new(&run), -100.0)
        };
        assert!(
            is_owed(Front::Search, Awaited(0), true) && !is_owed(Front::Tree, Awaited(0), true)
        );
        assert!(
            is_owed(Front::Search, Awaited(1), false) && !is_owed(Front::Search, Awaited(1), true)
        );
    }

    #[test]
    fn the_time_of_many_idle_threads_is_not_owed_again_by_busy_ones() {
        let (instance, mut settings) = (on_a_line(&[(5, 2)]), exact(Preset::Tuned, 8));
        settings.set("pbc.search_share", "0").unwrap();
        let (run, problem) = (Run::start(&instance, &settings, &()), problem_of(&instance));
        let is_owed = |was_idle| {
            let mut budget = Budget::default();
            // The first seconds count as useful, and the others do not.
            [7.0, 2.0].into_iter().for_each(|seconds| budget.spend(&run, seconds, was_idle));
            budget.is_owed(&run, &problem, &Plan::new(&run), -100.0)
        };
        assert_eq!([false, true].map(is_owed), [true, false]);
    }
}
