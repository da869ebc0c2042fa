//! From campaigns to the tables and plots of the thesis's chapter 4.

mod ablation;
mod bounds;
mod comparison;
mod friedman;
mod outline;
mod profiles;
mod q_learning;
mod ranks;
mod reference;
mod results;
mod sample;
mod setup;
mod significance;
mod similarity;
mod study;
mod summary;
#[cfg(test)]
mod tests;
mod tuning;
mod warnings;
mod wilcoxon;

use askama::Template;
use outline::Section;
use study::Study;
pub use tuning::{Configured, Score, Tuned};

use crate::run::Run;
use crate::table::Table;
use crate::view::{Chart, Drawing, Sheet, ViewError, file_stems};

/// Shorter times are raised to this, in seconds. Below it they are noise, and a logarithmic axis
/// has no place for 0.
const SHORTEST_TIME: f64 = 0.001;

/// A section with more plots than this is folded away until it is asked for.
const MOST_PLOTS_UNFOLDED: usize = 12;

/// Where results are kept.
pub trait Source {
    /// Why they cannot be had.
    type Error: From<ViewError>;

    /// The runs, by campaign, solver, instance and seed, and how many refuted bounds they claimed.
    fn runs(
        &self,
        campaigns: &[String],
    ) -> impl Future<Output = Result<(Vec<Run>, i64), Self::Error>> + Send;
}

/// A report's files, each under its path within the report's folder.
#[derive(Debug, Default)]
pub struct Report {
    /// The page, the plots, and the tables as Markdown and LaTeX.
    pub files: Vec<(String, String)>,
    /// The tables, to be written as CSV.
    pub tables: Vec<(String, Table)>,
    /// Why the results may mislead, a sentence or two each.
    pub warnings: Vec<String>,
}

struct Figure {
    /// The stem of its file.
    name: String,
    drawing: Drawing,
    caption: &'static str,
    /// The drawing, once it is made.
    svg: String,
}

impl Figure {
    fn new(name: impl Into<String>, chart: Chart, caption: &'static str) -> Self {
        Self::of(name, Drawing::Chart(chart), caption)
    }

    fn of(name: impl Into<String>, drawing: Drawing, caption: &'static str) -> Self {
        Self { name: name.into(), drawing, caption, svg: String::new() }
    }
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    title: &'a str,
    headline: String,
    warnings: &'a [String],
    sections: &'a [Section],
}

impl Report {
    /// The page's name within the folder.
    pub const PAGE: &str = "index.html";

    /// Reports on these campaigns, finished or not.
    pub async fn new<S: Source>(source: &S, campaigns: &[String]) -> Result<Self, S::Error> {
        let mut names = Vec::new();
        for name in campaigns {
            names.extend((!names.contains(name)).then(|| name.clone()));
        }
        let (runs, conflicts) = source.runs(&names).await?;
        Ok(Self::of(&names.join(", "), &Study::new(runs), conflicts as usize, None)?)
    }

    /// Reports on a tuning, and on its campaign on the held-out instances.
    pub async fn of_tuning<S: Source>(source: &S, tuned: &Tuned) -> Result<Self, S::Error> {
        let (runs, conflicts) = source.runs(std::slice::from_ref(&tuned.campaign)).await?;
        Ok(Self::of(&tuned.campaign, &Study::new(runs), conflicts as usize, Some(tuned))?)
    }

    fn of(
        title: &str,
        study: &Study,
        conflicts: usize,
        tuned: Option<&Tuned>,
    ) -> Result<Self, ViewError> {
        let mut sections = outline::sections(study, tuned);
        let mut report = Self { warnings: warnings::warnings(study, conflicts), ..Self::default() };
        report.add_tables(sections.iter_mut().flat_map(|section| &mut section.sheets).collect());
        report.add_plots(sections.iter_mut().flat_map(|section| &mut section.figures).collect())?;
        let headline = outline::headline(study);
        let page = Page { title, headline, warnings: &report.warnings, sections: &sections };
        report.files.push((Self::PAGE.into(), page.render()?));
        Ok(report)
    }

    fn add_tables(&mut self, sheets: Vec<&mut Sheet>) {
        let stems = file_stems(sheets.iter().map(|sheet| sheet.name.as_str()));
        let mut document = String::from(include_str!("../../templates/preamble.tex"));
        for (sheet, stem) in sheets.into_iter().zip(stems) {
            let latex = sheet.latex();
            document += &latex;
            self.files.push((format!("tables/{stem}.tex"), latex));
            self.files.push((format!("tables/{stem}.md"), sheet.markdown()));
            self.tables.push((format!("tables/{stem}.csv"), sheet.table.clone()));
            sheet.name = stem;
        }
        self.files.push(("tables.tex".into(), document + "\\end{document}\n"));
    }

    fn add_plots(&mut self, figures: Vec<&mut Figure>) -> Result<(), ViewError> {
        let stems = file_stems(figures.iter().map(|figure| figure.name.as_str()));
        for (figure, stem) in figures.into_iter().zip(stems) {
            figure.svg = figure.drawing.svg()?;
            self.files.push((format!("plots/{stem}.svg"), figure.svg.clone()));
            figure.name = stem;
        }
        Ok(())
    }
}
