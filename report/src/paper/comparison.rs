//! The table for a paper: a row for each instance, with the solvers side by side.

use ftsp_model::TOLERANCE;

use super::sample::mean;
use super::study::{Solver, Study, Subject};
use crate::view::Sheet;

const CAPTION: &str = "Each solver's best cost over its seeds, the mean of its runs' excess over the \
                       best known cost (BKS), and their mean time";

/// An instance, or the means.
struct Line {
    name: String,
    published: Option<f64>,
    best_known: Option<f64>,
    is_proved: bool,
    /// For each solver.
    cells: Vec<Cell>,
}

#[derive(Clone, Copy)]
struct Cell {
    cost: Option<f64>,
    above_best: Option<f64>,
    seconds: Option<f64>,
    is_best: bool,
}

pub fn sheet(study: &Study) -> Sheet {
    let mut lines =
        Vec::from_iter(study.subjects.iter().map(|subject| of_instance(study, subject)));
    lines.push(means(study, &lines));
    let winners = |line: &Line| {
        let winners = study.solvers.iter().filter(|solver| line.cells[solver.index].is_best);
        Vec::from_iter(winners.map(|solver| solver.name.as_str())).join("; ")
    };
    let start = Sheet::of("comparison", CAPTION, &lines)
        .text("instance", |line| line.name.clone())
        .cost("published", |line| line.published)
        .cost("bks", |line| line.best_known)
        .text("proved", |line| if line.is_proved { "yes" } else { "" });
    let filled = study.solvers.iter().fold(start, |sheet, solver| {
        let cell = |line: &Line| line.cells[solver.index];
        sheet
            .under(Some(&solver.name))
            .cost("cost", |line| cell(line).cost)
            .headed("best")
            .bold(|line| cell(line).is_best)
            .decimal("above_best_percent", |line| cell(line).above_best)
            .headed("mean %")
            .decimal("seconds", |line| cell(line).seconds)
    });
    filled.under(None).text("best", winners).only_in_csv().with_footer().done()
}

fn of_instance(study: &Study, subject: &Subject) -> Line {
    let reference = &subject.reference;
    let cell = |solver: &Solver| {
        let sample = subject.sample(solver);
        Cell {
            cost: sample.best(),
            above_best: sample.mean(|run| reference.rpd(run.cost?)),
            seconds: sample.mean(|run| run.seconds),
            is_best: is_least(sample.best(), reference.best),
        }
    };
    Line {
        name: subject.name.clone(),
        published: reference.published().and_then(|thesis| thesis.best_cost),
        best_known: reference.best_known,
        is_proved: study.solvers.iter().any(|solver| subject.sample(solver).is_proved()),
        cells: study.solvers.iter().map(cell).collect(),
    }
}

/// Over the instances that every solver finished, leaving aside one that finished none.
fn means(study: &Study, lines: &[Line]) -> Line {
    let has_mean = |line: &Line, solver: &Solver| line.cells[solver.index].seconds.is_some();
    let rivals =
        study.solvers.iter().filter(|solver| lines.iter().any(|line| has_mean(line, solver)));
    let rivals = Vec::from_iter(rivals);
    let common =
        Vec::from_iter(lines.iter().filter(|line| {
            !rivals.is_empty() && rivals.iter().all(|solver| has_mean(line, solver))
        }));
    let of = |solver: &Solver, value: fn(&Cell) -> Option<f64>| {
        mean(
            common
                .iter()
                .map(|line| value(&line.cells[solver.index]).filter(|_| has_mean(line, solver))),
        )
    };
    let least =
        study.solvers.iter().filter_map(|solver| of(solver, |cell| cell.cost)).reduce(f64::min);
    let cell = |solver: &Solver| Cell {
        cost: of(solver, |cell| cell.cost),
        above_best: of(solver, |cell| cell.above_best),
        seconds: of(solver, |cell| cell.seconds),
        is_best: is_least(of(solver, |cell| cell.cost), least),
    };
    Line {
        name: format!("mean of {}", common.len()),
        published: mean(common.iter().map(|line| line.published)),
        best_known: mean(common.iter().map(|line| line.best_known)),
        is_proved: false,
        cells: study.solvers.iter().map(cell).collect(),
    }
}

fn is_least(cost: Option<f64>, least: Option<f64>) -> bool {
    cost.zip(least).is_some_and(|(cost, least)| cost <= least * (1.0 + TOLERANCE))
}
