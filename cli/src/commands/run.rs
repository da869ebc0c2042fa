//! `ftsp run`: a coordinator and a worker in one process, for one campaign.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_coordinator::Campaign;

use super::local::Local;
use super::worker::Capacity;
use crate::environment::Environment;
use crate::http::Http;
use crate::watch;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp run campaigns/demo.toml")]
pub struct Run {
    /// The campaign file
    #[arg(value_name = "CAMPAIGN.toml")]
    file: PathBuf,
    #[command(flatten)]
    capacity: Capacity,
    #[command(flatten)]
    http: Http,
}

impl Run {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let options = self.capacity.options()?;
        let mut campaign = Campaign::read(&self.file, &environment.tsplib()?)?;
        let local = Local::start(environment, options, &self.http, &mut campaign).await?;
        watch::conclude(&local.database, local.run(&campaign).await?).await
    }
}
