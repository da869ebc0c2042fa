//! `ftsp run`: a coordinator and a worker in one process, for one campaign.

use std::path::PathBuf;

use anyhow::{Result, bail};
use ftsp_coordinator::{Campaign, CampaignId, Control, Database};
use ftsp_shared::Bus;
use ftsp_solver::{SolveError, has_lp};
use tokio_util::sync::CancellationToken;

use super::campaign;
use super::worker::Capacity;
use crate::arguments::BUILD;
use crate::environment::Environment;
use crate::http::Http;
use crate::{output, service, watch};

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
        let campaign = Campaign::read(&self.file, &environment.tsplib()?)?;
        campaign.check_fits(options.cores.widest.into())?;
        campaign.check_programs(|name| options.programs.contains_key(name))?;
        campaign.check_lp(|lp| has_lp(lp).then_some(()).ok_or(SolveError::NoHighs))?;
        let port = self.http.bind().await?;
        let database = environment.database().await?;
        let bus = Bus::connect(&environment.nats_address()?).await?;
        // The coordinator would wait without end for a NATS that lacks JetStream.
        bus.prepare().await?;
        port.serve(&database, &bus);
        let stop = service::stop_on_signal()?;
        let (id, outcome) = campaign::submit(&database, campaign).await?;
        output::note(outcome);
        database.control(id, Control::Resume).await?;

        if !database.progress(id).await?.is_over() {
            let options = ftsp_worker::Options { campaign: Some(id.0), ..options };
            work(environment, &database, bus, id, options, stop).await?;
        }
        let progress = database.progress(id).await?;
        if !progress.is_over() {
            bail!(
                "stopped with {} of {} jobs done: run it again to resume",
                progress.done,
                progress.total()
            );
        }
        watch::conclude(&database, id).await
    }
}

/// Works until the campaign is over or `stop` is cancelled. The coordinator outlasts the worker, to
/// store what that hands back.
async fn work(
    environment: &Environment,
    database: &Database,
    bus: Bus,
    campaign: CampaignId,
    options: ftsp_worker::Options,
    stop: CancellationToken,
) -> Result<()> {
    let worker_gone = CancellationToken::new();
    let worker = async {
        let _gone = (worker_gone.drop_guard_ref(), stop.drop_guard_ref());
        anyhow::Ok(tokio::spawn(ftsp_worker::run(bus.clone(), options, stop.clone())).await??)
    };
    let watcher = async {
        let _over = stop.drop_guard_ref();
        stop.run_until_cancelled(watch::until_over(environment, database, campaign))
            .await
            .unwrap_or(Ok(()))
    };
    let coordinator = ftsp_coordinator::coordinate(database, &bus, &BUILD, &worker_gone);
    let (worked, watched, ()) = tokio::join!(worker, watcher, coordinator);
    worked.and(watched)
}
