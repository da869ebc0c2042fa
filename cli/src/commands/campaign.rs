//! `ftsp campaign`. These commands need only the database.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_coordinator::{CampaignId, Control, Database, Details};

use crate::environment::Environment;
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
                let (_, outcome) = submit(&environment.database().await?, campaign).await?;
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
        }
    }
}

/// Stores a campaign. Returns its number, and a sentence on what was added.
pub async fn submit(
    database: &Database,
    campaign: ftsp_coordinator::Campaign,
) -> Result<(CampaignId, String)> {
    let submitted = database.submit(&campaign).await?;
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

    async fn control(&self, environment: &Environment, control: Control, verb: &str) -> Result<()> {
        let (database, id) = self.find(environment).await?;
        let jobs = database.control(id, control).await?;
        Ok(output::print(format!("{}: {jobs} jobs {verb}", self.name))?)
    }
}
