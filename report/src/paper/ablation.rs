//! What each part of BRKGA-QL is worth (thesis, section 4.5, tables 4.6 and 4.7).

use ftsp_model::{Ablation, Method};

use super::results::share;
use super::significance::Duel;
use super::study::{Solver, Study};
use super::summary::Summary;
use super::wilcoxon::format_p;
use crate::view::Sheet;

struct Row<'a> {
    set: String,
    summary: Summary<'a>,
    p_value: Option<f64>,
}

pub fn sheet(study: &Study) -> Sheet {
    let solvers = study.independent();
    let whole_of = |variant: &Solver| whole(&solvers, variant);
    let is_whole = |solver: &Solver| {
        solvers
            .iter()
            .filter_map(|variant| whole_of(variant))
            .any(|whole| whole.index == solver.index)
    };
    let involved = solvers.iter().copied().filter(|s| s.ablation().is_some() || is_whole(s));
    let involved = Vec::from_iter(involved);
    let mut rows = Vec::new();
    for (set, subjects) in study.sets() {
        for summary in Summary::all(subjects, &involved) {
            let test = whole_of(summary.solver)
                .and_then(|whole| Duel::new(subjects, summary.solver, whole).test());
            rows.push(Row { set: set.clone(), summary, p_value: test.map(|test| test.p_value) });
        }
    }
    Sheet::of("ablation", "BRKGA-QL with a part left out", &rows)
        .text("solver", |row| row.summary.solver.name.clone())
        .text("set", |row| row.set.clone())
        .text("left_out", |row| left_out(row.summary.solver))
        .text("runs_done", |row| row.summary.runs_done())
        .text("instances_averaged", |row| share(row.summary.compared.len(), row.summary.rows.len()))
        .decimal("gap_percent", |row| row.summary.gap())
        .decimal("rpd_percent", |row| row.summary.rpd())
        .decimal("arpd_percent", |row| row.summary.arpd())
        .decimal("above_best_percent", |row| row.summary.arpd())
        .only_in_csv()
        .decimal("seconds_to_best", |row| row.summary.mean(|run| run.seconds_to_best))
        .number("p_value", |row| row.p_value.map(format_p))
        .tones(|row| row.summary.tone())
        .done()
}

/// The solver that differs from a variant in nothing but the part left out.
fn whole<'a>(solvers: &[&'a Solver], variant: &Solver) -> Option<&'a Solver> {
    variant.ablation()?;
    let keys = variant.settings.as_object()?.keys().filter(|key| *key != "ablation");
    solvers.iter().copied().find(|solver| {
        solver.method() == Some(Method::BrkgaQl)
            && solver.ablation().is_none()
            && keys.clone().all(|key| solver.settings[key] == variant.settings[key])
    })
}

fn left_out(solver: &Solver) -> String {
    match solver.ablation() {
        None => "nothing".into(),
        Some(Ablation::NoLocalSearch) => "local search".into(),
        Some(Ablation::FirstDecoderOnly) => "all decoders but the first".into(),
        Some(Ablation::FixedParameters) => "Q-learning".into(),
        Some(_) => solver.setting("ablation"),
    }
}
