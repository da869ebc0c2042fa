//! Each run's bounds over time, on one chart for each instance.

use super::study::{Solver, Study, Subject};
use super::{Figure, SHORTEST_TIME};
use crate::run::Run;
use crate::view::{Axis, Chart, Line};

/// The share by which a bound may be worse than any run's last and still be shown. A first tour can
/// cost several times the best, and would flatten all that follows.
const WINDOW: f64 = 0.15;

pub fn figures(study: &Study) -> Vec<Figure> {
    study.subjects.iter().filter_map(|subject| figure(&study.solvers, subject)).collect()
}

fn figure(solvers: &[Solver], subject: &Subject) -> Option<Figure> {
    let runs_of = |solver| subject.sample(solver).runs.iter().map(move |run| (solver, run));
    let runs: Vec<(&Solver, &Run)> = solvers.iter().flat_map(runs_of).collect();
    let histories = || runs.iter().flat_map(|(_, run)| [&run.upper, &run.lower]);
    let lasts = || histories().filter_map(|steps| steps.last()).map(|step| step.1);
    let low = lasts().reduce(f64::min)? * (1.0 - WINDOW);
    let high = lasts().reduce(f64::max)? * (1.0 + WINDOW);

    let mut lines = Vec::new();
    for (solver, run) in &runs {
        for (steps, dashed) in [(&run.upper, false), (&run.lower, true)] {
            let shown = steps.iter().filter(|step| (low..=high).contains(&step.1));
            let points =
                Vec::from_iter(shown.map(|&(time, value)| (time.max(SHORTEST_TIME), value)));
            let Some(&(last, _)) = points.last() else { continue };
            let label = format!("{}{}", solver.name, if dashed { " LB" } else { "" });
            let line = Line {
                dashed,
                dotted_end: run.is_done(),
                ..Line::new(label, solver.index, points)
            };
            lines.push(line.in_steps(run.seconds.unwrap_or(last)));
        }
    }
    let points = || lines.iter().flat_map(|line| &line.points);
    let x = Axis::logarithmic("seconds", 10.0, points().map(|point| point.0));
    let y = Axis::linear("cost", points().map(|point| point.1));
    let chart = Chart { title: subject.name.clone(), x, y, lines };
    Some(Figure::new(format!("bounds-{}", subject.name), chart, ""))
}
