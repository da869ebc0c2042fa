//! A coordinator and a worker in this process, for one campaign at a time.

use anyhow::{Result, bail};
use ftsp_coordinator::{Campaign, CampaignId, Control, Database};
use ftsp_shared::Bus;
use ftsp_solver::{SolveError, has_lp};
use ftsp_worker::{Options, program_version};
use tokio_util::sync::CancellationToken;

use super::campaign;
use crate::arguments::BUILD;
use crate::environment::Environment;
use crate::http::Http;
use crate::{output, service, watch};

pub struct Local<'a> {
    environment: &'a Environment,
    pub database: Database,
    bus: Bus,
    options: Options,
    stop: CancellationToken,
}

impl<'a> Local<'a> {
    /// Checks that this machine can run the campaign, and then connects to the servers.
    pub async fn start(
        environment: &'a Environment,
        options: Options,
        http: &Http,
        campaign: &mut Campaign,
    ) -> Result<Self> {
        campaign.check_fits(options.cores.widest.into())?;
        let versions =
            options.programs.iter().map(|(name, it)| (name.clone(), program_version(it)));
        campaign.use_programs(&versions.collect())?;
        campaign.check_lp(|lp| has_lp(lp).then_some(()).ok_or(SolveError::NoHighs))?;
        let port = http.bind().await?;
        let database = environment.database().await?;
        let bus = Bus::connect(&environment.nats_address()?).await?;
        // The coordinator would wait without end for a NATS that lacks JetStream.
        bus.prepare().await?;
        port.serve(&database, &bus);
        Ok(Self { environment, database, bus, options, stop: service::stop_on_signal()? })
    }

    /// Submits a campaign, and runs it to its end. A signal before that is an error.
    pub async fn run(&self, campaign: &Campaign) -> Result<CampaignId> {
        let (id, outcome) = campaign::submit(&self.database, campaign).await?;
        output::note(outcome);
        self.database.control(id, Control::Resume).await?;
        if !self.database.progress(id).await?.is_over() {
            self.work(id).await?;
        }
        let progress = self.database.progress(id).await?;
        if !progress.is_over() {
            bail!(
                "stopped with {} of {} jobs done: run it again to resume",
                progress.done,
                progress.total()
            );
        }
        Ok(id)
    }

    /// Works until the campaign is over or a signal comes. The coordinator outlasts the worker, to
    /// store what that hands back.
    async fn work(&self, campaign: CampaignId) -> Result<()> {
        let Self { environment, database, bus, .. } = self;
        let options = Options { campaign: Some(campaign.0), ..self.options.clone() };
        let (stop, worker_gone) = (self.stop.child_token(), CancellationToken::new());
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
        let coordinator = ftsp_coordinator::coordinate(database, bus, &BUILD, &worker_gone);
        let (worked, watched, ()) = tokio::join!(worker, watcher, coordinator);
        worked.and(watched)
    }
}
