//! `ftsp tune`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use ftsp_coordinator::{Campaign, Database, Details, Tuner, Tuning};
use ftsp_report::save::check_report;
use ftsp_report::{Report, Tuned, file_stems};
use serde_json::json;

use super::campaign;
use super::local::Local;
use super::worker::Capacity;
use crate::environment::Environment;
use crate::http::Http;
use crate::{output, watch};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp tune campaigns/tune-brkga.toml --out tuned\n  \
    ftsp tune campaigns/tune-brkga.toml --cluster")]
pub struct Tune {
    /// A campaign file with one solver, its grid, and a [tune] table
    #[arg(value_name = "TUNING.toml")]
    file: PathBuf,
    /// The folder for the report, with the network's picture [default: NAME-tuning]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Run nothing on this machine: submit each generation, and wait for the cluster
    #[arg(long, conflicts_with_all = ["Capacity", "Http"])]
    cluster: bool,
    #[command(flatten)]
    capacity: Capacity,
    #[command(flatten)]
    http: Http,
}

impl Tune {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let mut tuning = Tuning::read(&self.file, &environment.tsplib()?)?;
        let usual = file_stems([tuning.template().name()]).concat() + "-tuning";
        let folder = self.out.unwrap_or(usual.into());
        check_report(&folder, [Report::PAGE], std::slice::from_ref(&self.file))?;
        let (local, database) = if self.cluster {
            (None, environment.database().await?)
        } else {
            let options = self.capacity.options()?;
            let local = Local::start(environment, options, &self.http, tuning.template()).await?;
            let database = local.database.clone();
            (Some(local), database)
        };

        let mut tuner = Tuner::new(tuning);
        while let Some(generation) = tuner.next_generation() {
            complete(environment, &database, local.as_ref(), &generation.campaign).await?;
            output::note(tuner.learn(&database, generation).await?);
        }
        let validation = tuner.validation();
        complete(environment, &database, local.as_ref(), &validation.campaign).await?;
        let tuned = tuner.conclude(&database, validation).await?;

        let page = output::save_report(Report::of_tuning(&database, &tuned).await?, &folder)?;
        if self.json {
            return Ok(output::print(json!(tuned).to_string())?);
        }
        output::print(format!("{}\n\nOn the instances that were held out", as_toml(&tuned)))?;
        output::print_table(&tuned.held_out_table())?;
        Ok(output::print(format!("\n{page}"))?)
    }
}

/// Runs a campaign until no job is left. A failed job counts against its configuration.
async fn complete(
    environment: &Environment,
    database: &Database,
    local: Option<&Local<'_>>,
    campaign: &Campaign,
) -> Result<()> {
    let id = match local {
        Some(local) => local.run(campaign).await?,
        None => {
            let (id, outcome) = campaign::submit(database, campaign).await?;
            output::note(outcome);
            watch::until_over(environment, database, id).await.map(|()| id)?
        }
    };
    watch::section(database, id, Details::Failures).await?.into_iter().for_each(output::note);
    if database.progress(id).await?.cancelled > 0 {
        bail!("{} was cancelled: `ftsp campaign retry` queues its jobs again", campaign.name());
    }
    Ok(())
}

/// The best configuration, as a line for a campaign's solver.
fn as_toml(tuned: &Tuned) -> String {
    let entry = |(name, value): (&String, &serde_json::Value)| {
        let key =
            if name.split('.').any(str::is_empty) { json!(name).to_string() } else { name.clone() };
        format!("{key} = {}", if value.is_null() { json!("none") } else { value.clone() })
    };
    let entries = Vec::from_iter(tuned.best.as_object().into_iter().flatten().map(entry));
    format!("parameters = {{ {} }}", entries.join(", "))
}
