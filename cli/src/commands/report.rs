//! `ftsp report`.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_report::Report;
use ftsp_report::save::replace_report;

use crate::environment::Environment;
use crate::output::{self, Format};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp report demo --out report")]
pub struct MakeReport {
    /// The campaigns whose solvers are compared, by name
    #[arg(required = true, value_name = "CAMPAIGN")]
    campaigns: Vec<String>,
    /// The folder for the page, its tables (CSV, Markdown, LaTeX) and its plots (SVG)
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl MakeReport {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let report = Report::new(&environment.database().await?, &self.campaigns).await?;
        let mut files = report.files;
        for (path, table) in report.tables {
            files.push((path, output::render(&table, Format::Csv)? + "\n"));
        }
        let edited = replace_report(&self.out, &files)?;
        let kept =
            |name| format!("{name} is of an earlier report, and stays because it was edited");
        for warning in report.warnings.into_iter().chain(edited.iter().map(kept)) {
            output::note(format!("warning: {}", output::escape(&warning)));
        }
        Ok(output::print(output::escape(&self.out.join(Report::PAGE).to_string_lossy()))?)
    }
}
