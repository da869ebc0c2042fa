//! Performance profiles (Dolan and Moré; thesis, figures 4.1, 4.5 and 4.6), and instances solved
//! over time. Each is a share of the instances against a score, and a failure's score is infinite.

use ftsp_model::TOLERANCE;

use super::study::{Solver, Study, Subject};
use super::{Figure, SHORTEST_TIME};
use crate::run::Run;
use crate::view::{Axis, Chart, Line};

/// A tour this close to the best counts as a success in the time profile, as in the thesis.
const NEAR_BEST: f64 = 0.01;

/// Added to each gap before they are divided, since the best is often 0. In percent.
const GAP_SHIFT: f64 = 1.0;

/// Each solver's line is thinner than the one beneath it, down to the last, so that all of several
/// equal curves stay visible.
const LINE_WIDTHS: [u32; 4] = [2, 3, 4, 6];

/// The independent solvers, on the instances that all of them were given.
pub struct Field<'a> {
    solvers: Vec<&'a Solver>,
    pub subjects: Vec<&'a Subject>,
}

/// For each instance, a score for each solver. Lower is better.
type Scores = Vec<Vec<f64>>;

impl<'a> Field<'a> {
    pub fn new(study: &'a Study) -> Self {
        let solvers = study.independent();
        let is_common = |subject: &&Subject| {
            !solvers.is_empty() && solvers.iter().all(|solver| !subject.sample(solver).is_empty())
        };
        Self { subjects: study.subjects.iter().filter(is_common).collect(), solvers }
    }

    pub fn figures(&self) -> Vec<Figure> {
        if self.subjects.is_empty() {
            return Vec::new();
        }
        let proofs = self.times(|_, run| run.seconds.filter(|_| run.optimal));
        let mut figures = vec![
            Figure::new(
                "profile-time",
                self.profile("Performance profile: time", self.time_ratios()),
                "The time to come within 1 % of the best tour, over the fastest solver's. The left \
                 edge shows how often a solver was fastest, and the right how often it got there.",
            ),
            Figure::new(
                "profile-gap",
                self.profile("Performance profile: gap", self.gap_ratios()),
                "1 + the mean gap in percent, over the best solver's. The left edge shows how often \
                 a solver's tours were the cheapest.",
            ),
            Figure::new(
                "solved-best",
                self.over_time("Best tour reached", self.times(|s, run| time_within(s, run, 0.0))),
                "Instances on which a solver had matched the cheapest tour in this report.",
            ),
        ];
        if proofs.iter().flatten().any(|time| time.is_finite()) {
            let caption = "Instances that a solver had proved optimal. Heuristics prove nothing.";
            let mut chart = self.over_time("Proved optimal", proofs);
            chart.lines.retain(|line| line.points.iter().any(|point| point.1 > 0.0));
            figures.push(Figure::new("solved-proved", chart, caption));
        }
        figures
    }

    pub fn time_ratios(&self) -> Scores {
        ratios(self.times(|subject, run| time_within(subject, run, NEAR_BEST)))
    }

    /// Where no lower bound is known, the best tour stands for it.
    pub fn gap_ratios(&self) -> Scores {
        ratios(self.scores(|subject, solver| {
            let reference = &subject.reference;
            let gap = |run: &Run| reference.gap(run.cost?).or(reference.rpd(run.cost?));
            subject.sample(solver).mean(gap).map_or(f64::INFINITY, |gap| gap + GAP_SHIFT)
        }))
    }

    fn times(&self, time: impl Fn(&Subject, &Run) -> Option<f64>) -> Scores {
        self.scores(|subject, solver| {
            subject.sample(solver).median_time(|run| time(subject, run)).max(SHORTEST_TIME)
        })
    }

    fn scores(&self, score: impl Fn(&Subject, &Solver) -> f64) -> Scores {
        let row = |subject| self.solvers.iter().map(|solver| score(subject, solver)).collect();
        self.subjects.iter().copied().map(row).collect()
    }

    fn profile(&self, title: &str, ratios: Scores) -> Chart {
        let values = ratios.iter().flatten().copied().chain([1.0]);
        let x = Axis::logarithmic("within this factor of the best solver", 2.0, values);
        self.chart(title, x, &ratios)
    }

    fn over_time(&self, title: &str, times: Scores) -> Chart {
        let x = Axis::logarithmic("seconds", 10.0, times.iter().flatten().copied());
        self.chart(title, x, &times)
    }

    /// Each solver's line rises by one instance at each of its scores.
    fn chart(&self, title: &str, x: Axis, scores: &Scores) -> Chart {
        let (y, step) = (Axis::linear("instances (%)", [0.0, 100.0]), 100.0 / scores.len() as f64);
        let line = |(column, solver): (usize, &&Solver)| {
            let finite = scores.iter().map(|row| row[column]).filter(|score| score.is_finite());
            let mut own = Vec::from_iter(finite);
            own.sort_by(f64::total_cmp);
            let start = own.partition_point(|&score| score <= x.low * (1.0 + TOLERANCE));
            let rises = (start..own.len()).map(|passed| (own[passed], (passed + 1) as f64 * step));
            let points = [(x.low, start as f64 * step)].into_iter().chain(rises).collect();
            let beneath = self.solvers.len() - 1 - column;
            let width = if self.solvers.len() <= LINE_WIDTHS.len() { beneath } else { 0 };
            Line { width: LINE_WIDTHS[width], ..Line::new(&solver.name, solver.index, points) }
                .in_steps(x.high)
        };
        let lines = self.solvers.iter().enumerate().map(line).collect();
        Chart { title: title.into(), x, y, lines }
    }
}

/// When a run first had a tour within this share of the report's best.
fn time_within(subject: &Subject, run: &Run, share: f64) -> Option<f64> {
    let goal = subject.reference.best? * (1.0 + share + TOLERANCE);
    run.upper.iter().find(|(_, cost)| *cost <= goal).map(|(seconds, _)| *seconds)
}

fn ratios(mut scores: Scores) -> Scores {
    for row in &mut scores {
        let best = row.iter().copied().fold(f64::INFINITY, f64::min);
        row.iter_mut().filter(|score| score.is_finite()).for_each(|score| *score /= best);
    }
    scores
}
