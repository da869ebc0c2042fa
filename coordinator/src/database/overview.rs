//! What the dashboard asks about the cluster as a whole.

use ftsp_report::Table;
use ftsp_report::pages::SplitHistory;

use super::{CampaignId, Database, Details, LEASE};
use crate::Error;

/// The most split jobs whose charts a campaign's page shows.
const MOST_HISTORIES: i64 = 4;

#[derive(sqlx::FromRow)]
pub(crate) struct Totals {
    pub workers: i64,
    pub out_of_service: i64,
    pub cores: i64,
    pub busy_cores: i64,
    pub conflicts: i64,
}

impl Database {
    /// Every campaign, the newest first.
    pub(crate) async fn campaign_names(&self) -> Result<Vec<(CampaignId, String)>, Error> {
        let names = sqlx::query_as("SELECT id, name FROM campaigns ORDER BY id DESC");
        Ok(names.fetch_all(&self.pool).await?)
    }

    /// The live workers, which are the same for any campaign.
    pub(crate) async fn workers(&self) -> Result<Table, Error> {
        self.details(CampaignId(0), Details::Workers).await
    }

    /// The live workers that are out of service, or have a warning.
    pub(crate) async fn unhealthy_workers(&self) -> Result<Table, Error> {
        self.details(CampaignId(0), Details::Unhealthy).await
    }

    /// The history of the campaign's split jobs: the unfinished ones, and then the longest.
    pub(crate) async fn split_histories(
        &self,
        campaign: CampaignId,
    ) -> Result<Vec<SplitHistory>, Error> {
        let histories = sqlx::query_as(include_str!("queries/split_histories.sql"));
        Ok(histories.bind(campaign).bind(MOST_HISTORIES).fetch_all(&self.pool).await?)
    }

    pub(crate) async fn totals(&self) -> Result<Totals, Error> {
        let totals = sqlx::query_as(
            "SELECT count(*) AS workers, count(trouble) AS out_of_service, coalesce(sum(cores), 0) AS cores,
                 (SELECT coalesce(sum(threads), 0) FROM named_jobs WHERE state = 'running') AS busy_cores,
                 (SELECT count(*) FROM conflicts) AS conflicts
             FROM workers WHERE heard_at > now() - $1",
        );
        Ok(totals.bind(LEASE).fetch_one(&self.pool).await?)
    }
}
