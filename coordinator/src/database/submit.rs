//! Stores a campaign, or what a file adds to one, in a single transaction.

use ftsp_shared::ProgramVersion;
use serde_json::Value;
use sqlx::PgConnection;
use sqlx::types::Json;

use super::instances::store_instance;
use super::{CampaignId, Database, begin_change, splits};
use crate::campaign::Solver;
use crate::{Campaign, Error};

/// What a submission did.
#[derive(Clone, Debug)]
pub struct Submitted {
    /// The campaign.
    pub id: CampaignId,
    /// How many jobs it added.
    pub new_jobs: u64,
    /// What the user should be told, a sentence each.
    pub notes: Vec<String>,
}

impl Database {
    /// Adds the jobs that the campaign lacks. It refuses a change that would make a label stand for
    /// results of two kinds.
    pub async fn submit(&self, campaign: &Campaign) -> Result<Submitted, Error> {
        let mut connection = self.pool.acquire().await?;
        let mut change = begin_change(&mut connection).await?;
        let mut notes = campaign.notes.clone();
        let (id, mut outdated) = store_campaign(&mut change, campaign).await?;
        let mut instances = Vec::new();
        for instance in &campaign.instances {
            instances.push(store_instance(&mut change, instance, &mut notes).await?);
        }
        let mut new_jobs = 0;
        for solver in &campaign.solvers {
            let (solver_id, changed) = store_solver(&mut change, id, campaign, solver).await?;
            new_jobs += add_jobs(&mut change, solver_id, &instances, &solver.seeds).await?;
            outdated |= changed;
            notes.extend(check_program(&mut change, solver_id, campaign, solver).await?);
        }
        if outdated || new_jobs > 0 {
            super::control::revise(&mut change, id).await?;
        }
        change.commit().await?;
        Ok(Submitted { id, new_jobs, notes })
    }
}

/// Returns the campaign's number, and whether its offers are outdated.
async fn store_campaign(
    db: &mut PgConnection,
    new: &Campaign,
) -> Result<(CampaignId, bool), Error> {
    let share_bounds = *new.share_bounds.get_ref();
    let stored = sqlx::query_as("SELECT share_bounds, offered FROM campaigns WHERE name = $1");
    let stored: Option<(bool, bool)> = stored.bind(&new.name).fetch_optional(&mut *db).await?;
    if stored == Some((!share_bounds, true)) {
        let cause = format!(
            "campaign {} has started with share_bounds = {}, and the two kinds of run must not mix: give it a \
             new name",
            new.name, !share_bounds
        );
        return Err(new.source.fault(new.share_bounds.span(), cause).into());
    }
    let id = sqlx::query_scalar(
        "INSERT INTO campaigns (name, priority, share_bounds) VALUES ($1, $2, $3)
         ON CONFLICT (name) DO UPDATE SET priority = $2, share_bounds = $3 RETURNING id",
    );
    let id = id.bind(&new.name).bind(new.priority).bind(share_bounds).fetch_one(db).await?;
    Ok((id, stored.is_some_and(|(shared, _)| shared != share_bounds)))
}

/// Returns the solver's number, and whether its offers are outdated.
async fn store_solver(
    db: &mut PgConnection,
    campaign_id: CampaignId,
    campaign: &Campaign,
    solver: &Solver,
) -> Result<(i32, bool), Error> {
    let settings = solver.stored_settings();
    let difference = difference(db, campaign_id, &solver.label, &settings, solver.split).await?;
    if let Some((id, key, old, new)) = &difference
        && !start_over(db, *id).await?
    {
        let cause = format!(
            "solver {} has finished or running jobs with {key} {old}, so it cannot become {new}: \
             give the solver a new label, or the campaign a new name",
            solver.label
        );
        return Err(campaign.source.fault(solver.span_of(key), cause).into());
    }
    let (id, has_new_terms): (i32, bool) = sqlx::query_as(
        "INSERT INTO solvers (campaign, label, settings, memory_limit, proof, split)
         VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (campaign, label) DO UPDATE SET settings = $3, memory_limit = $4, proof = $5, split = $6
         RETURNING id, NOT EXISTS (
             SELECT FROM solvers AS before
             WHERE before.id = solvers.id AND (before.memory_limit, before.proof) IS NOT DISTINCT FROM ($4, $5))",
    )
    .bind(campaign_id)
    .bind(&solver.label)
    .bind(&settings)
    .bind(solver.memory_limit.map(i64::from))
    .bind(solver.proof)
    .bind(solver.split as i32)
    .fetch_one(db)
    .await?;
    Ok((id, difference.is_some() || has_new_terms))
}

/// The stored solver with this label, if it has other settings: its number, a key that differs, and
/// that key's stored value and new one.
pub(super) async fn difference(
    db: &mut PgConnection,
    campaign: CampaignId,
    label: &str,
    settings: &Value,
    split: u32,
) -> Result<Option<(i32, String, String, String)>, Error> {
    let difference = sqlx::query_as(
        "SELECT id, key, coalesce(stored ->> key, 'unset'), coalesce(wanted ->> key, 'unset')
         FROM solvers, LATERAL (
             SELECT settings || jsonb_build_object('split', split) AS stored,
                 $3 || jsonb_build_object('split', $4) AS wanted
         ) AS sides, jsonb_object_keys(stored || wanted) AS key
         WHERE campaign = $1 AND label = $2
             AND coalesce(stored -> key, 'null') <> coalesce(wanted -> key, 'null')",
    );
    let difference = difference.bind(campaign).bind(label).bind(settings).bind(split as i32);
    Ok(difference.fetch_optional(db).await?)
}

/// Refuses to finish a solver's jobs with another program than its results are of. If none is left,
/// this returns a note in place of that.
async fn check_program(
    db: &mut PgConnection,
    id: i32,
    campaign: &Campaign,
    solver: &Solver,
) -> Result<Option<String>, Error> {
    let Some(version) = &solver.local_version else { return Ok(None) };
    let stored = sqlx::query_as(
        "SELECT program_version, EXISTS (SELECT FROM jobs WHERE solver = $1 AND state IN ('pending', 'running'))
         FROM solvers WHERE id = $1",
    );
    let (stored, has_work): (Option<Json<ProgramVersion>>, bool) =
        stored.bind(id).fetch_one(db).await?;
    let Some(difference) = stored.and_then(|stored| version.difference(&stored)) else {
        return Ok(None);
    };
    let cause = format!(
        "solver {} has results of another program: {difference}. To run this one, give the solver a \
         new label, or the campaign a new name",
        solver.label
    );
    if has_work {
        Err(campaign.source.fault(solver.span_of("program"), cause).into())
    } else {
        Ok(Some(cause))
    }
}

/// Drops all that a solver's jobs have under its old settings, unless one is running or done.
async fn start_over(db: &mut PgConnection, solver: i32) -> Result<bool, Error> {
    let started = "SELECT EXISTS (SELECT FROM whole_jobs WHERE solver_id = $1 AND state IN ('running', 'done'))";
    if sqlx::query_scalar(started).bind(solver).fetch_one(&mut *db).await? {
        return Ok(false);
    }
    let split =
        sqlx::query_scalar("SELECT job FROM splits JOIN jobs ON id = job WHERE solver = $1");
    for job in split.bind(solver).fetch_all(&mut *db).await? {
        splits::start_over(db, job).await?;
    }
    // This waits for a copy that is under way, so that the next statement sees that checkpoint.
    let cancel =
        sqlx::query("DELETE FROM arriving_checkpoints USING jobs WHERE id = job AND solver = $1");
    cancel.bind(solver).execute(&mut *db).await?;
    let reset = sqlx::query(
        "WITH reset AS (UPDATE jobs SET ticket = DEFAULT WHERE solver = $1 RETURNING id),
             history AS (DELETE FROM improvements WHERE job IN (TABLE reset))
         DELETE FROM checkpoints WHERE job IN (TABLE reset)",
    );
    reset.bind(solver).execute(db).await?;
    Ok(true)
}

async fn add_jobs(
    db: &mut PgConnection,
    solver: i32,
    instances: &[i32],
    seeds: &[i64],
) -> Result<u64, Error> {
    let added = sqlx::query(
        "INSERT INTO jobs (solver, instance, seed)
         SELECT $1, instance, seed FROM unnest($2) AS instance, unnest($3) AS seed
         ORDER BY instance, seed
         ON CONFLICT (solver, instance, seed) WHERE whole IS NULL DO NOTHING",
    );
    Ok(added.bind(solver).bind(instances).bind(seeds).execute(db).await?.rows_affected())
}
