//! How campaigns are doing, and what they have found, laid out for people.

use ftsp_report::{Progress, Table};

use super::{CampaignId, Database, LEADER_LOCK, LEASE};
use crate::Error;

/// A list about one campaign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Details {
    /// Each solver's result on each instance, beside the published value.
    Results,
    /// The running jobs, with their bounds.
    Running,
    /// The parts, the open nodes and the gap of each unfinished split job, at a few times up to now.
    Splits,
    /// The unfinished jobs that have had a failure, with its reason.
    Failures,
    /// The solvers whose jobs no live worker can fit.
    Unfit,
    /// Lower bounds that a checked tour refutes.
    Conflicts,
    /// The results whose certificates were dropped, rejected or left unchecked, with the reason.
    Unverified,
    /// The live workers.
    Workers,
    /// The workers that are out of service or have a warning, with the cause.
    Unhealthy,
    /// The latest messages that could not be used.
    SetAside,
}

impl Database {
    /// Counts a campaign's jobs.
    pub async fn progress(&self, campaign: CampaignId) -> Result<Progress, Error> {
        let progress = sqlx::query_as(include_str!("queries/progress.sql"));
        let progress = progress.bind(campaign).bind(LEASE).bind(LEADER_LOCK);
        Ok(progress.fetch_one(&self.pool).await?)
    }

    /// One of a campaign's lists.
    pub async fn details(&self, campaign: CampaignId, details: Details) -> Result<Table, Error> {
        let sql = match details {
            Details::Results => include_str!("queries/results.sql"),
            Details::Running => include_str!("queries/running.sql"),
            Details::Splits => include_str!("queries/splits.sql"),
            Details::Failures => include_str!("queries/failures.sql"),
            Details::Unfit => include_str!("queries/unfit.sql"),
            Details::Conflicts => include_str!("queries/conflicts.sql"),
            Details::Unverified => include_str!("queries/unverified.sql"),
            Details::Workers => include_str!("queries/workers.sql"),
            Details::Unhealthy => include_str!("queries/unhealthy.sql"),
            Details::SetAside => include_str!("queries/set_aside.sql"),
        };
        self.listing(sql, Some(campaign.0)).await
    }

    /// Every campaign, with its jobs counted.
    pub async fn campaigns(&self) -> Result<Table, Error> {
        self.listing(include_str!("queries/campaigns.sql"), None).await
    }

    /// The best known tour of every instance, or of the one with this name.
    pub async fn best(&self, instance: Option<&str>) -> Result<Table, Error> {
        let mut id = None;
        if let Some(name) = instance {
            let found = sqlx::query_scalar(
                "SELECT id FROM instances WHERE lower(name) = lower($1) ORDER BY name <> $1 LIMIT 1",
            );
            let unknown = || Error::Request(format!("no campaign has an instance named {name:?}"));
            id = Some(found.bind(name).fetch_optional(&self.pool).await?.ok_or_else(unknown)?);
        }
        self.listing(include_str!("queries/best.sql"), id).await
    }

    /// Runs one of the queries above. A [`Table`] needs the simple protocol, which has no
    /// parameters, so `:id` and `:lease` are written into the text. Both are numbers.
    async fn listing(&self, sql: &str, id: Option<i32>) -> Result<Table, Error> {
        let id = id.map_or("NULL".into(), |id| id.to_string());
        let lease = format!("interval '{} s'", LEASE.as_secs());
        self.query(&sql.replace(":id", &id).replace(":lease", &lease), false).await
    }
}
