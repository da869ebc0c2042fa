//! `ftsp report`.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_report::Report;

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
        for (path, table) in &report.tables {
            output::save_in(&self.out, path, output::render(table, Format::Csv)? + "\n")?;
        }
        for (path, content) in &report.files {
            output::save_in(&self.out, path, content)?;
        }
        report.warnings.iter().for_each(|warning| output::note(format!("warning: {warning}")));
        Ok(output::print(output::escape(&self.out.join(Report::PAGE).to_string_lossy()))?)
    }
}
