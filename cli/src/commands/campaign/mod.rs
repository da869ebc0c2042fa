//! `ftsp campaign`. These commands need only the database.

mod transfer;

use std::io::{IsTerminal, stdin};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use ftsp_coordinator::{CampaignId, Control, Database, Details};

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::{output, watch};

#[derive(clap::Subcommand)]
#[command(after_help = "Examples:\n  \
    ftsp campaign submit campaigns/thesis.toml\n  \
    ftsp campaign wait thesis")]
pub enum Campaign {
    /// Store a campaign, or add the jobs that it lacks
    #[command(after_help = "Example:\n  ftsp campaign submit campaigns/thesis.toml")]
    Submit {
        /// The campaign file
        file: PathBuf,
    },
    /// List the campaigns
    #[command(after_help = "Example:\n  ftsp campaign list")]
    List,
    /// Show progress, running jobs, failures and workers
    #[command(after_help = "Example:\n  ftsp campaign status thesis")]
    Status(Name),
    /// Show progress until nothing is left to run, and then the results
    #[command(after_help = "Example:\n  ftsp campaign wait thesis")]
    Wait(Name),
    /// Start no more jobs, and hand the running ones back
    #[command(after_help = "Example:\n  ftsp campaign pause thesis")]
    Pause(Name),
    /// Go on after a pause
    #[command(after_help = "Example:\n  ftsp campaign resume thesis")]
    Resume(Name),
    /// Give up the unfinished jobs. Results and tours are kept
    #[command(after_help = "Example:\n  ftsp campaign cancel thesis")]
    Cancel(Name),
    /// Queue the failed and cancelled jobs again
    #[command(after_help = "Example:\n  ftsp campaign retry thesis")]
    Retry(Name),
    /// Write a campaign with its instances, runs and certificates to one file
    #[command(after_help = "Example:\n  ftsp campaign export thesis --out thesis.zip")]
    Export(transfer::Export),
    /// Check an exported campaign's tours and certificates, and add the runs that are new
    #[command(after_help = "Example:\n  ftsp campaign import thesis.zip --source 'the other site'")]
    Import(transfer::Import),
    /// Delete a campaign and its runs. The best known tours are kept
    #[command(after_help = "Example:\n  ftsp campaign delete demo")]
    Delete {
        #[command(flatten)]
        name: Name,
        /// Do not ask first
        #[arg(long)]
        yes: bool,
    },
}

#[derive(clap::Args)]
pub struct Name {
    /// The campaign's name
    name: String,
}

impl Campaign {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        match self {
            Self::Submit { file } => {
                let campaign = ftsp_coordinator::Campaign::read(&file, &environment.tsplib()?)?;
                let (_, outcome) = submit(&environment.database().await?, &campaign).await?;
                Ok(output::print(outcome)?)
            }
            Self::List => output::print_table(&environment.database().await?.campaigns().await?),
            Self::Status(name) => name.status(environment).await,
            Self::Wait(name) => {
                let (database, id) = name.find(environment).await?;
                watch::until_over(environment, &database, id).await?;
                watch::conclude(&database, id).await
            }
            Self::Pause(name) => name.control(environment, Control::Pause, "paused").await,
            Self::Resume(name) => name.control(environment, Control::Resume, "resumed").await,
            Self::Cancel(name) => name.control(environment, Control::Cancel, "cancelled").await,
            Self::Retry(name) => name.control(environment, Control::Retry, "queued again").await,
            Self::Export(command) => command.run(environment).await,
            Self::Import(command) => command.run(environment).await,
            Self::Delete { name, yes } => name.delete(environment, yes).await,
        }
    }
}

/// Stores a campaign. Returns its number, and a sentence on what was added.
pub async fn submit(
    database: &Database,
    campaign: &ftsp_coordinator::Campaign,
) -> Result<(CampaignId, String)> {
    let submitted = database.submit(campaign).await?;
    output::notes(&submitted.notes);
    let total = database.progress(submitted.id).await?.total();
    Ok((
        submitted.id,
        format!("{}: {} new jobs, {total} in all", campaign.name(), submitted.new_jobs),
    ))
}

impl Name {
    async fn find(&self, environment: &Environment) -> Result<(Database, CampaignId)> {
        let database = environment.database().await?;
        let id = database.campaign(&self.name).await?;
        Ok((database, id))
    }

    async fn status(&self, environment: &Environment) -> Result<()> {
        use Details::{
            Conflicts, Failures, Running, SetAside, Splits, Unfit, Unhealthy, Unverified, Workers,
        };
        let (database, id) = self.find(environment).await?;
        let progress = database.progress(id).await?;
        // Only a coordinator hears the workers.
        let on_workers = if progress.coordinated { &[Unfit, Workers, Unhealthy][..] } else { &[] };
        output::print(format!("{}: {}", self.name, watch::status(environment, progress)))?;
        for &details in
            [Running, Splits, Failures, Conflicts, Unverified, SetAside].iter().chain(on_workers)
        {
            watch::section(&database, id, details).await?.map(output::print).transpose()?;
        }
        Ok(())
    }

    async fn delete(&self, environment: &Environment, is_sure: bool) -> Result<()> {
        let (database, id) = self.find(environment).await?;
        let (name, progress) = (&self.name, database.progress(id).await?);
        let jobs = format!("{} jobs, {} of them done", progress.total(), progress.done);
        if !is_sure && !stdin().is_terminal() {
            Err(BadInput(format!(
                "there is no terminal to ask on: --yes deletes {name}, with {jobs}"
            )))?;
        } else if !is_sure {
            output::note(format!(
                "Campaign {name} has {jobs}. The best known tours stay, and lower bounds only where a \
                 certificate shows them.\nDelete it? [y/N]"
            ));
            let answer = stdin().lines().next().transpose()?.unwrap_or_default();
            ensure!(matches!(&*answer.trim().to_lowercase(), "y" | "yes"), "nothing was deleted");
        }
        database.delete(id).await?;
        Ok(output::print(format!("{name}: deleted, with {jobs}"))?)
    }

    async fn control(&self, environment: &Environment, control: Control, verb: &str) -> Result<()> {
        let (database, id) = self.find(environment).await?;
        let jobs = database.control(id, control).await?;
        Ok(output::print(format!("{}: {jobs} jobs {verb}", self.name))?)
    }
}
