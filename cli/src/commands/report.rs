//! `ftsp report`.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_report::Report;

use crate::environment::Environment;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp report demo --out report")]
pub struct MakeReport {
    /// The campaigns whose solvers are compared, by name
    #[arg(required = true, value_name = "CAMPAIGN")]
    campaigns: Vec<String>,
    /// The folder for the page, its tables (CSV, Markdown, LaTeX) and its plots (SVG, PDF)
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl MakeReport {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let report = Report::new(&environment.database().await?, &self.campaigns).await?;
        Ok(output::print(output::save_report(report, &self.out)?)?)
    }
}
