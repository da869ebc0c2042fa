//! How well P-B&C's co-visit matrix M foretells the best tour (thesis, section 4.4, figure 4.2).

use super::Figure;
use super::study::{Solver, Study};
use crate::view::{Axis, Chart, Line, counted};

pub fn figures(study: &Study) -> Vec<Figure> {
    study.solvers.iter().filter_map(|solver| figure(study, solver)).collect()
}

fn figure(study: &Study, solver: &Solver) -> Option<Figure> {
    let curves = study.runs_of(solver).map(|run| run.similarity());
    let mut curves = Vec::from_iter(curves.filter(|curve| curve.len() > 1));
    let length = curves.first()?.len();
    curves.retain(|curve| curve.len() == length);
    let across = |label, colour, combine: &dyn Fn(f64, f64) -> f64, scale: f64| {
        let point = |step: usize| {
            let combined = curves.iter().map(|curve| curve[step]).reduce(combine);
            (step as f64 / (length - 1) as f64, scale * combined.unwrap_or(0.0))
        };
        Line::new(label, colour, (0..length).map(point).collect())
    };
    // Green, blue and red, as in the thesis.
    let lines = vec![
        across("best case", 2, &f64::max, 1.0),
        across("mean", 0, &|a, b| a + b, 1.0 / curves.len() as f64),
        across("worst case", 1, &f64::min, 1.0),
    ];
    let chart = Chart {
        title: format!("{}: similarity over {}", solver.name, counted(curves.len(), "run")),
        x: Axis::linear("allowed error ε", [0.0, 1.0]),
        y: Axis::linear("customers within ε (%)", [0.0, 100.0]),
        lines,
    };
    Some(Figure::new(format!("similarity-{}", solver.name), chart, ""))
}
