//! One solver's results on each instance of a set (thesis, tables 4.1 to 4.3).

use super::reference::Reference;
use super::sample::Sample;
use super::study::{Solver, Subject};
use crate::run::JobState;
use crate::view::{Sheet, Tone};

/// One solver on one instance.
pub struct Row<'a> {
    name: &'a str,
    pub reference: &'a Reference,
    pub sample: &'a Sample,
}

impl<'a> Row<'a> {
    pub fn all(subjects: impl IntoIterator<Item = &'a Subject>, solver: &Solver) -> Vec<Self> {
        let row = |subject: &'a Subject| Self {
            name: &subject.name,
            reference: &subject.reference,
            sample: subject.sample(solver),
        };
        subjects.into_iter().map(row).filter(|row| !row.sample.is_empty()).collect()
    }

    pub fn rpd(&self) -> Option<f64> {
        self.reference.rpd(self.sample.best()?)
    }

    pub fn arpd(&self) -> Option<f64> {
        self.sample.mean(|run| self.reference.rpd(run.cost?))
    }

    pub fn is_improvement(&self) -> bool {
        self.reference.is_improved_by(self.sample.best())
    }

    pub fn is_new_proof(&self) -> bool {
        self.sample.is_proved() && self.reference.was_open()
    }

    fn remarks(&self) -> String {
        let marks = [
            (self.sample.is_proved(), "optimal"),
            (self.sample.is_verified(), "verified"),
            (self.sample.is_bound_claimed(), "LB is its own claim"),
            (self.sample.runs.iter().any(|run| run.starved), "starved"),
            (self.sample.runs.iter().any(|run| run.was_late), "late tour left out"),
            (self.sample.runs.iter().any(|run| run.origin.is_some()), "imported"),
            (self.is_new_proof(), "new proof"),
            (self.is_improvement(), "better than the thesis"),
            (self.reference.contradicts_thesis(), "contradicts the thesis"),
        ];
        let marks = marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1.to_owned());
        let missing = [JobState::Failed, JobState::Cancelled, JobState::Running, JobState::Pending]
            .into_iter()
            .filter_map(|state| {
                let count = self.sample.count(state);
                (count > 0).then(|| format!("{count} {state}"))
            });
        Vec::from_iter(marks.chain(missing)).join(", ")
    }

    fn tone(&self) -> Tone {
        if !self.sample.is_complete() || self.reference.contradicts_thesis() {
            Tone::Bad
        } else if self.is_improvement() || self.is_new_proof() {
            Tone::Good
        } else {
            Tone::Plain
        }
    }
}

pub fn by_instance(name: String, title: String, solver: &Solver, rows: &[Row<'_>]) -> Sheet {
    let method = solver.method().filter(|_| solver.ablation().is_none());
    let thesis = |row: &Row<'_>| row.reference.published_by(method);
    Sheet::of(name, title, rows)
        .text("instance", |row| row.name)
        .cost("lb", |row| row.sample.lower_bound())
        .cost("ub", |row| row.sample.best())
        .decimal("gap_percent", |row| row.reference.gap_of(row.sample))
        .decimal("rpd_percent", Row::rpd)
        .decimal("arpd_percent", Row::arpd)
        .decimal("seconds", |row| row.sample.mean(|run| run.seconds))
        .decimal("seconds_to_best", |row| row.sample.mean(|run| run.seconds_to_best))
        .cost("bks", |row| row.reference.best_known)
        .cost("thesis_lb", |row| row.reference.published()?.lower_bound)
        .cost("thesis_ub", |row| thesis(row).0)
        .decimal("thesis_seconds", |row| thesis(row).1)
        .text("provenance", |row| {
            row.reference.provenance().map_or(String::new(), |p| p.to_string())
        })
        .text("runs_done", |row| share(row.sample.count(JobState::Done), row.sample.runs.len()))
        .text("remarks", Row::remarks)
        .decimal("cpu_seconds", |row| row.sample.mean(|run| run.cpu_seconds))
        .only_in_csv()
        .tones(Row::tone)
        .done()
}

/// Not `1/2`, which a spreadsheet takes for a date.
pub fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole}")
}
