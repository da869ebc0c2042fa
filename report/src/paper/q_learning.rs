//! The parameters that Q-learning chose for BRKGA-QL as its runs went on.

use ftsp_model::{Ablation, ParameterChoice};

use super::Figure;
use super::study::{Solver, Study};
use crate::view::{Axis, Chart, Line, counted};

/// The moments of a run at which the mean is taken: one for every few pixels of the chart.
const MOMENTS: usize = 50;

type Value = fn(&ParameterChoice) -> f64;

const PARAMETERS: [(&str, &str, Value); 4] = [
    ("population", "population", |choice| choice.population as f64),
    ("elite-share", "elite share", |choice| choice.elite_share),
    ("mutant-share", "mutant share", |choice| choice.mutant_share),
    ("elite-bias", "elite bias", |choice| choice.elite_bias),
];

/// A run's choices, at times given as percentages of its length.
struct Course<'a> {
    instance: &'a str,
    choices: Vec<ParameterChoice>,
}

/// Ablated solvers are shown only if no whole one is: they would say the same several times over.
pub fn figures(study: &Study) -> Vec<Figure> {
    let of = |is_shown: fn(Option<Ablation>) -> bool| {
        let solvers = study.solvers.iter().filter(|solver| is_shown(solver.ablation()));
        Vec::from_iter(solvers.flat_map(|solver| figures_of(study, solver)))
    };
    let whole = of(|ablation| ablation.is_none());
    if whole.is_empty() {
        of(|ablation| ablation != Some(Ablation::FixedParameters))
    } else {
        whole
    }
}

fn figures_of(study: &Study, solver: &Solver) -> Vec<Figure> {
    let courses = study.runs_of(solver).filter_map(|run| {
        let (mut choices, length) = (run.choices(), run.seconds.filter(|&length| length > 0.0)?);
        choices.iter_mut().for_each(|choice| choice.seconds *= 100.0 / length);
        (!choices.is_empty()).then_some(Course { instance: &run.instance, choices })
    });
    let courses = Vec::from_iter(courses);
    // A run with enough choices to show a course, and few enough to tell them apart.
    let Some(example) = courses.iter().min_by_key(|course| course.choices.len().abs_diff(MOMENTS))
    else {
        return Vec::new();
    };
    let figure = |(name, title, value): (&str, &'static str, Value)| {
        let steps = example.choices.iter().map(|choice| (choice.seconds, value(choice)));
        let one = Line::new(format!("one run: {}", example.instance), 5, steps.collect());
        let all = format!("mean of {}", counted(courses.len(), "run"));
        let lines = vec![
            Line { width: 1, ..one }.in_steps(100.0),
            Line::new(all, 6, means(&courses, value)),
        ];
        let x = Axis::linear("share of the run's time (%)", [0.0, 100.0]);
        let y =
            Axis::linear(title, lines.iter().flat_map(|line| &line.points).map(|point| point.1));
        let chart = Chart { title: format!("{}: {title}", solver.name), x, y, lines };
        Figure::new(format!("q-learning-{name}-{}", solver.name), chart, "")
    };
    PARAMETERS.into_iter().map(figure).collect()
}

fn means(courses: &[Course<'_>], value: Value) -> Vec<(f64, f64)> {
    let mean_at = |moment: usize| {
        let time = 100.0 * moment as f64 / MOMENTS as f64;
        let in_force = |Course { choices, .. }: &Course<'_>| {
            value(
                &choices
                    [choices.partition_point(|choice| choice.seconds <= time).saturating_sub(1)],
            )
        };
        (time, courses.iter().map(in_force).sum::<f64>() / courses.len() as f64)
    };
    (0..=MOMENTS).map(mean_at).collect()
}
