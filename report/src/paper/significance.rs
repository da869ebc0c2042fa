//! Whether one solver's tours are cheaper than another's by more than chance (thesis, section 4.3).

use ftsp_model::TOLERANCE;

use super::study::{Solver, Study, Subject};
use super::wilcoxon::{SignedRank, format_p, holm, signed_rank};
use crate::view::Sheet;

/// The customary chance of a false finding.
pub const LEVEL: f64 = 0.05;

/// Two solvers on the instances that both were given.
pub struct Duel {
    /// On each instance that both finished, how far the first's mean cost is above the second's.
    differences: Vec<f64>,
    unfinished: usize,
}

impl Duel {
    pub fn new(subjects: &[Subject], a: &Solver, b: &Solver) -> Self {
        let samples = subjects.iter().map(|subject| [a, b].map(|solver| subject.sample(solver)));
        let given = samples.filter(|[a, b]| !a.is_empty() && !b.is_empty());
        let means =
            Vec::from_iter(given.map(|pair| pair.map(|sample| sample.mean(|run| run.cost))));
        let differences =
            Vec::from_iter(means.iter().filter_map(|&[a, b]| Some(difference(a?, b?))));
        Self { unfinished: means.len() - differences.len(), differences }
    }

    pub fn test(&self) -> Option<SignedRank> {
        (!self.differences.is_empty()).then(|| signed_rank(&self.differences))
    }

    fn count(&self, is_counted: fn(f64) -> bool) -> usize {
        self.differences.iter().filter(|&&difference| is_counted(difference)).count()
    }
}

/// Relative, so that instances of any scale weigh alike, and rounded, so that equal ones tie.
fn difference(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { ((a - b) / a.min(b) / TOLERANCE).round() }
}

pub fn sheet(study: &Study) -> Sheet {
    let solvers = study.independent();
    let mut tests = Vec::new();
    for (place, a) in solvers.iter().enumerate() {
        for b in &solvers[place + 1..] {
            let duel = Duel::new(&study.subjects, a, b);
            tests.extend(duel.test().map(|test| (*a, *b, duel, test)));
        }
    }
    let adjusted = holm(&Vec::from_iter(tests.iter().map(|(.., test)| test.p_value)));
    let rows = tests.into_iter().zip(adjusted);
    let rows =
        Vec::from_iter(rows.map(|((a, b, duel, test), p_holm)| Row { a, b, duel, test, p_holm }));
    Sheet::of("wilcoxon", "Wilcoxon signed-rank tests on each instance's mean cost", &rows)
        .text("solver_a", |row| row.a.name.clone())
        .text("solver_b", |row| row.b.name.clone())
        .count("a_better", |row| row.duel.count(|difference| difference < 0.0))
        .count("b_better", |row| row.duel.count(|difference| difference > 0.0))
        .count("equal", |row| row.duel.count(|difference| difference == 0.0))
        .count("unfinished", |row| row.duel.unfinished)
        .number("statistic", |row| Some(row.test.statistic.to_string()))
        .number("p_value", |row| Some(format_p(row.test.p_value)))
        .number("p_holm", |row| Some(format_p(row.p_holm)))
        .text("distribution", |row| if row.test.exact { "exact" } else { "normal" })
        .text("finding", Row::finding)
        .done()
}

struct Row<'a> {
    a: &'a Solver,
    b: &'a Solver,
    duel: Duel,
    test: SignedRank,
    p_holm: f64,
}

impl Row<'_> {
    fn finding(&self) -> &'static str {
        match (self.p_holm < LEVEL, self.test.leans_positive) {
            (false, _) => "no difference shown",
            (true, false) => "A is better",
            (true, true) => "B is better",
        }
    }
}
