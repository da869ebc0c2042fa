//! The solvers' means on a set, side by side.

use super::results::{Row, share};
use super::sample::{Sample, mean};
use super::study::{Solver, Subject};
use crate::run::{JobState, Run};
use crate::view::{Sheet, Tone};

/// One solver on one set.
pub struct Summary<'a> {
    pub solver: &'a Solver,
    pub rows: Vec<Row<'a>>,
    /// Those that its means are taken over.
    pub compared: Vec<Row<'a>>,
}

impl<'a> Summary<'a> {
    /// Means are comparable only over the same instances: those on which all these solvers finished.
    /// A solver that finished none has no means, and leaves the others theirs. Stand-ins count only
    /// in a set that has nothing else.
    pub fn all(set: &'a [Subject], solvers: &[&'a Solver]) -> Vec<Self> {
        let has_originals = set.iter().any(|subject| !subject.reference.is_stand_in());
        let eligible =
            set.iter().filter(|subject| !(has_originals && subject.reference.is_stand_in()));
        let takes_part = |solver: &Solver| {
            !solver.shared && eligible.clone().any(|subject| subject.sample(solver).is_complete())
        };
        let rivals = Vec::from_iter(solvers.iter().filter(|solver| takes_part(solver)));
        let common = eligible
            .clone()
            .filter(|subject| rivals.iter().all(|solver| subject.sample(solver).is_complete()));
        let summary = |&solver: &&'a Solver| Self {
            solver,
            rows: Row::all(set, solver),
            compared: if takes_part(solver) {
                Row::all(common.clone(), solver)
            } else {
                Vec::new()
            },
        };
        solvers.iter().map(summary).filter(|summary| !summary.rows.is_empty()).collect()
    }

    pub fn runs_done(&self) -> String {
        let total =
            |count: fn(&Sample) -> usize| self.rows.iter().map(|row| count(row.sample)).sum();
        share(total(|sample| sample.count(JobState::Done)), total(|sample| sample.runs.len()))
    }

    pub fn tone(&self) -> Tone {
        if self.rows.iter().all(|row| row.sample.is_complete()) { Tone::Plain } else { Tone::Bad }
    }

    pub fn gap(&self) -> Option<f64> {
        mean(self.compared.iter().map(|row| row.reference.gap_of(row.sample)))
    }

    pub fn rpd(&self) -> Option<f64> {
        mean(self.compared.iter().map(Row::rpd))
    }

    pub fn arpd(&self) -> Option<f64> {
        mean(self.compared.iter().map(Row::arpd))
    }

    pub fn mean(&self, value: fn(&Run) -> Option<f64>) -> Option<f64> {
        mean(self.compared.iter().map(|row| row.sample.mean(value)))
    }
}

pub fn by_solver(name: String, title: String, summaries: &[Summary<'_>]) -> Sheet {
    Sheet::of(name, title, summaries)
        .text("solver", |summary| summary.solver.name.clone())
        .text("runs_done", Summary::runs_done)
        .count("proved", |summary| summary.rows.iter().filter(|row| row.sample.is_proved()).count())
        .text("instances_averaged", |summary| share(summary.compared.len(), summary.rows.len()))
        .decimal("gap_percent", Summary::gap)
        .decimal("rpd_percent", Summary::rpd)
        .decimal("arpd_percent", Summary::arpd)
        .decimal("above_best_percent", Summary::arpd)
        .only_in_csv()
        .decimal("seconds", |summary| summary.mean(|run| run.seconds))
        .decimal("seconds_to_best", |summary| summary.mean(|run| run.seconds_to_best))
        .tones(Summary::tone)
        .done()
}
