//! The sections of a report, in order, and what each says of itself.

use super::profiles::Field;
use super::ranks::Ranks;
use super::results::{self, Row};
use super::significance::{self, LEVEL};
use super::study::{Study, Subject};
use super::summary::{self, Summary};
use super::{Figure, Tuned, ablation, bounds, comparison, q_learning, setup, similarity};
use crate::view::{Sheet, counted};

pub struct Section {
    pub id: String,
    pub title: String,
    pub text: String,
    pub sheets: Vec<Sheet>,
    pub figures: Vec<Figure>,
}

impl Section {
    fn new(
        id: &str,
        title: &str,
        text: &str,
        mut sheets: Vec<Sheet>,
        figures: Vec<Figure>,
    ) -> Self {
        sheets.retain(|sheet| !sheet.is_empty());
        Self { id: id.into(), title: title.into(), text: text.into(), sheets, figures }
    }

    fn tables(id: &str, title: &str, text: &str, sheets: Vec<Sheet>) -> Self {
        Self::new(id, title, text, sheets, Vec::new())
    }

    fn plots(id: &str, title: &str, text: &str, figures: Vec<Figure>) -> Self {
        Self::new(id, title, text, Vec::new(), figures)
    }
}

/// A section with nothing to show is left out.
pub fn sections(study: &Study, tuned: Option<&Tuned>) -> Vec<Section> {
    let mut sections = Vec::from_iter(tuned.map(|tuned| {
        let text = "The best configuration was chosen on the training instances alone. The rest of this \
                    report compares it with the solver's defaults, on instances that were held out.";
        Section::new("tuning", "Tuning", text, tuned.sheets(), vec![tuned.figure()])
    }));
    let solvers = vec![setup::solvers(study), setup::origins(study)];
    sections.push(Section::tables("setup", "Solvers", "", solvers));
    sections.push(Section::tables(
        "side-by-side",
        "Comparison",
        "The cheapest tour of each row is in bold. The published cost is the thesis's best.",
        vec![comparison::sheet(study)],
    ));
    sections.extend(Ranks::new(study).map(|ranks| {
        let text = "On each instance that all solvers finished, the one with the lowest mean cost has \
                    rank 1, and equal ones share their ranks.";
        Section::new("ranking", "Ranks", text, ranks.sheets(), vec![ranks.figure()])
    }));
    sections.extend(study.sets().map(|(name, subjects)| set(study, &name, subjects)));
    let field = Field::new(study);
    sections.extend([
        Section::plots(
            "profiles",
            "Profiles",
            &format!(
                "On the {} that every solver was given. Higher and further left is better. A time is \
                 the median over the seeds, and a failed or unfinished run counts as never arriving.",
                counted(field.subjects.len(), "instance")
            ),
            field.figures(),
        ),
        Section::tables(
            "significance",
            "Significance",
            &format!(
                "Are one solver's tours cheaper than another's by more than chance? A finding needs \
                 p below {LEVEL} after Holm's correction for the number of tests. The counts are of \
                 instances; equal and unfinished ones stay out of the test."
            ),
            vec![significance::sheet(study)],
        ),
        Section::tables(
            "parts",
            "Ablation",
            "Means over each set (thesis, section 4.5). p is from a Wilcoxon test against the solver \
             with the same settings and nothing left out.",
            vec![ablation::sheet(study)],
        ),
        Section::plots(
            "q-learning",
            "Q-learning",
            "The parameters that BRKGA-QL chose from one generation to the next, in the first seed's \
             run on each instance.",
            q_learning::figures(study),
        ),
        Section::plots(
            "similarity",
            "Matrix M",
            "P-B&C counts in M how often its relaxations visit customers together. A customer is \
             within ε if its entry in M's busiest row, scaled from 0 to 1, is that close to its \
             visit in the best tour: 1 if visited and 0 if not (thesis, section 4.4).",
            similarity::figures(study),
        ),
        Section::tables("missing", "Failed and unfinished", "", vec![setup::unfinished(study)]),
        Section::plots(
            "bounds",
            "Bounds over time",
            "A solid line is the cost of one run's best tour, and a dashed one its lower bound (LB). \
             Where they meet, the tour is optimal. A dot marks the end of a run. Early bounds far from the last are left out.",
            bounds::figures(study),
        ),
    ]);
    sections.retain(|section| !(section.sheets.is_empty() && section.figures.is_empty()));
    sections
}

fn set(study: &Study, name: &str, subjects: &[Subject]) -> Section {
    let title = match subjects[0].reference.set() {
        Some(_) => format!("The {name} set"),
        None => "Your instances".into(),
    };
    let summaries = Summary::all(subjects, &Vec::from_iter(&study.solvers));
    let means =
        summary::by_solver(format!("summary-{name}"), format!("{title}: means"), &summaries);
    let details = summaries.iter().map(|Summary { solver, rows, .. }| {
        let (name, title) =
            (format!("results-{name}-{}", solver.name), format!("{title}: {}", solver.name));
        results::by_instance(name, title, solver, rows)
    });
    let stand_ins = subjects.iter().filter(|subject| subject.reference.is_stand_in()).count();
    let text = match stand_ins {
        0 => String::new(),
        _ => format!(
            "Stand-ins, {} here, are not the published instances, and are never compared with the thesis.",
            results::share(stand_ins, subjects.len())
        ),
    };
    Section::tables(
        &format!("set-{name}"),
        &title,
        &text,
        [means].into_iter().chain(details).collect(),
    )
}

/// The report in a few sentences.
pub fn headline(study: &Study) -> String {
    let mut text = format!(
        "{} of {} on {}.",
        counted(study.runs().count(), "run"),
        counted(study.solvers.len(), "solver"),
        counted(study.subjects.len(), "instance")
    );
    type Holds = fn(&Row<'_>) -> bool;
    let findings: [(&str, Holds); 3] = [
        ("Proved optimal", |row| row.sample.is_proved()),
        ("New proofs", |row| row.is_new_proof()),
        ("Better than the thesis", |row| row.is_improvement()),
    ];
    for (finding, holds) in findings {
        let by_any = |subject: &&Subject| {
            study.solvers.iter().any(|solver| Row::all([*subject], solver).iter().any(holds))
        };
        match study.subjects.iter().filter(by_any).count() {
            0 => {}
            count => text += &format!(" {finding}: {}.", counted(count, "instance")),
        }
    }
    text
}
