//! Adds an archive's runs to the database, in a single transaction.
//!
//! A run is known by its ticket, so none is ever stored twice. No result that is here is replaced.

use std::collections::{HashMap, HashSet};

use ftsp_model::Status;
use ftsp_proof::{states_family_order, with_family_order};
use ftsp_shared::{ProgramVersion, blob};
use serde_json::json;
use sqlx::PgConnection;
use sqlx::types::Json;

use super::delete::delete_jobs;
use super::instances::find_or_add_instance;
use super::records::{checked_source, keep_imported};
use super::{CampaignId, Database, begin_change, control, submit};
use crate::archive::manifest::{JobEntry, Manifest, ResultEntry, SolverEntry};
use crate::archive::{Blobs, Checked, CheckedInstance};
use crate::campaign::check_name;
use crate::{Archive, Error};

/// The jobs that one statement adds.
const CHUNK_JOBS: usize = 500;

/// Where an import puts its runs, and what it marks them with.
#[derive(Clone, Copy, Debug)]
pub struct Destination<'a> {
    /// The campaign, new or not. By default it is one of the archive's own.
    pub campaign: Option<&'a str>,
    /// Where the runs are from.
    pub source: &'a str,
}

/// What an import did.
#[derive(Clone, Debug, Default)]
pub struct Merged {
    /// The campaign that it added to.
    pub campaign: String,
    /// The results that it added.
    pub added: usize,
    /// The results that were here already.
    pub known: usize,
    /// What the user should be told, a sentence each.
    pub notes: Vec<String>,
}

impl Database {
    /// Checks every tour and certificate of an archive, and adds the runs that are new.
    pub async fn import_campaign(
        &self,
        archive: Archive,
        to: Destination<'_>,
    ) -> Result<Merged, Error> {
        let source = checked_source(to.source)?;
        let named = to.campaign.map(|name| check_name("a campaign's name", name));
        named.transpose().map_err(Error::Request)?;
        let Checked { manifest, blobs, instances } = archive.check()?;
        let mut connection = self.pool.acquire().await?;
        let mut change = begin_change(&mut connection).await?;
        let mut merged = Merged::default();
        let holder = holder_of_known_runs(&mut change, &manifest).await?;
        let wanted = to.campaign.or(holder.as_deref());
        let campaign = find_campaign(&mut change, &manifest, wanted, &mut merged).await?;
        let ids = store_instances(&mut change, &manifest, &instances, source, &mut merged).await?;
        let mut import =
            Import { campaign, source, blobs, instances: &instances, ids, merged, jobs: 0 };
        for solver in &manifest.solvers {
            import.add_solver(&mut change, solver).await.map_err(|error| {
                match error.is_bad_data() {
                    true => import.blobs.fault(format!("solver {}: {error}", solver.label)).into(),
                    false => error,
                }
            })?;
        }
        let Import { mut merged, jobs, .. } = import;
        if let Some(holder) = holder.filter(|holder| *holder != merged.campaign) {
            let cause =
                format!("campaign {holder} has runs of this file, and no run is stored twice");
            if merged.added == 0 {
                return Err(Error::Request(format!(
                    "{cause}: to move them, delete that campaign first"
                )));
            }
            merged.notes.push(cause);
        }
        if jobs == 0 {
            change.rollback().await?;
            return Ok(Merged { notes: Vec::new(), ..merged });
        }
        control::revise(&mut change, campaign).await?;
        change.commit().await?;
        Ok(merged)
    }
}

/// The campaign that has the most of the archive's runs already, if any has one.
async fn holder_of_known_runs(
    db: &mut PgConnection,
    manifest: &Manifest,
) -> Result<Option<String>, Error> {
    let jobs = manifest.solvers.iter().flat_map(|solver| &solver.jobs);
    let tickets = Vec::from_iter(jobs.filter_map(JobEntry::ticket));
    let holder = sqlx::query_scalar(
        "SELECT campaign FROM named_jobs WHERE ticket = ANY($1) AND state = 'done'
         GROUP BY campaign ORDER BY count(*) DESC, campaign LIMIT 1",
    );
    Ok(holder.bind(tickets).fetch_optional(db).await?)
}

/// The campaign to add to, which is made if need be.
async fn find_campaign(
    db: &mut PgConnection,
    Manifest { uid, name, share_bounds, .. }: &Manifest,
    wanted: Option<&str>,
    merged: &mut Merged,
) -> Result<CampaignId, Error> {
    let choose = sqlx::query_scalar(
        "SELECT coalesce($1, (SELECT name FROM campaigns WHERE uid::text = $2),
             (SELECT name || '@' || left($2, 8) FROM campaigns WHERE name = $3), $3)",
    );
    merged.campaign = choose.bind(wanted).bind(uid).bind(name).fetch_one(&mut *db).await?;
    let stored = sqlx::query_as("SELECT id, share_bounds FROM campaigns WHERE name = $1");
    match stored.bind(&merged.campaign).fetch_optional(&mut *db).await? {
        Some::<(_, bool)>((id, shares)) if shares == *share_bounds => return Ok(id),
        Some(_) => return Err(clash(merged, "differs from the file in share_bounds".into())),
        None if wanted.is_none() && merged.campaign != *name => {
            merged
                .notes
                .push(format!("another campaign is named {name}, so this one is kept apart"));
        }
        None => {}
    }
    let add = sqlx::query_scalar(
        "INSERT INTO campaigns (name, priority, share_bounds, offered, uid)
         VALUES ($1, 0, $2, true, coalesce(
             (SELECT $3::uuid WHERE NOT EXISTS (SELECT FROM campaigns WHERE uid = $3::uuid)), gen_random_uuid()))
         RETURNING id",
    );
    Ok(add.bind(&merged.campaign).bind(share_bounds).bind(uid).fetch_one(db).await?)
}

fn clash(merged: &Merged, cause: String) -> Error {
    let name = &merged.campaign;
    Error::Request(format!("campaign {name} {cause}: give --into a new name, and report on both"))
}

/// Stores the instances and their best tours. Returns each one's number, by its name in the archive.
async fn store_instances<'a>(
    db: &mut PgConnection,
    manifest: &'a Manifest,
    instances: &HashMap<String, CheckedInstance>,
    source: &str,
    merged: &mut Merged,
) -> Result<HashMap<&'a str, i32>, Error> {
    let mut ids = HashMap::new();
    for name in manifest.instances.iter().map(|entry| entry.name.as_str()) {
        let CheckedInstance { prepared, best, .. } = &instances[name];
        // An instance that is here under another name keeps that, so that it has one row in a report.
        let same = sqlx::query_scalar(
            "SELECT id FROM instances WHERE hash = $1 AND id <> ALL($3) ORDER BY name <> $2, id LIMIT 1",
        );
        let taken: Vec<i32> = ids.values().copied().collect();
        let same = same.bind(prepared.hash.as_str()).bind(&prepared.name).bind(taken);
        let id = match same.fetch_optional(&mut *db).await? {
            Some(id) => id,
            None => find_or_add_instance(db, prepared, &mut merged.notes).await?,
        };
        ids.insert(name, id);
        if let Some(tour) = best {
            keep_imported(db, &prepared.hash, tour, source).await?;
        }
    }
    Ok(ids)
}

struct Import<'a> {
    campaign: CampaignId,
    source: &'a str,
    blobs: Blobs,
    instances: &'a HashMap<String, CheckedInstance>,
    ids: HashMap<&'a str, i32>,
    merged: Merged,
    /// The jobs that have been added, with a result or not.
    jobs: usize,
}

impl Import<'_> {
    async fn add_solver(
        &mut self,
        db: &mut PgConnection,
        solver: &SolverEntry,
    ) -> Result<(), Error> {
        let known = sqlx::query_scalar("SELECT ticket FROM results WHERE ticket = ANY($1)");
        let known = known.bind(Vec::from_iter(solver.jobs.iter().filter_map(JobEntry::ticket)));
        let known = HashSet::<i64>::from_iter(known.fetch_all(&mut *db).await?);
        self.merged.known += known.len();
        let new =
            solver.jobs.iter().filter(|job| job.ticket().is_none_or(|it| !known.contains(&it)));
        let new = Vec::from_iter(new);
        if new.is_empty() {
            return Ok(());
        }
        let id = self.store_solver(db, solver, &new).await?;
        for chunk in self.make_room(db, id, &solver.label, new).await?.chunks(CHUNK_JOBS) {
            let row = |job: &&JobEntry| {
                let proved =
                    job.result.as_ref().is_some_and(|it| self.instances[&job.instance].proves(it));
                let JobEntry { seed, failure, result, .. } = job;
                let instance = self.ids[&*job.instance];
                json!({ "instance": instance, "seed": seed, "failure": failure, "result": result, "proved": proved })
            };
            let add = sqlx::query(include_str!("queries/import_jobs.sql")).bind(id);
            let add = add.bind(Json(Vec::from_iter(chunk.iter().map(row)))).bind(self.source);
            self.merged.added += add.execute(&mut *db).await?.rows_affected() as usize;
            self.jobs += chunk.len();
            for (job, result) in chunk.iter().filter_map(|job| Some((job, job.result.as_ref()?))) {
                self.store_certificate(db, &job.instance, result).await?;
            }
        }
        Ok(())
    }

    /// Returns the solver's number. A label must stand for the same settings and program on both sides.
    async fn store_solver(
        &self,
        db: &mut PgConnection,
        SolverEntry { label, settings, memory_limit, proof, split, .. }: &SolverEntry,
        jobs: &[&JobEntry],
    ) -> Result<i32, Error> {
        if let Some((_, key, here, there)) =
            submit::difference(db, self.campaign, label, settings, *split).await?
        {
            return Err(clash(
                &self.merged,
                format!("has {label} with {key} {here}, and the file with {there}"),
            ));
        }
        let versions = || jobs.iter().filter_map(|job| job.result.as_ref()?.program.as_ref());
        let store = sqlx::query_as(
            "INSERT INTO solvers (campaign, label, settings, memory_limit, proof, split, program_version)
             VALUES ($1, $2, $3, $4, $5, $6, $7)
             ON CONFLICT (campaign, label) DO UPDATE SET program_version = coalesce(solvers.program_version, $7)
             RETURNING id, program_version",
        );
        let store =
            store.bind(self.campaign).bind(label).bind(settings).bind(memory_limit.map(i64::from));
        let store = store.bind(proof).bind(*split as i32).bind(versions().next().map(Json));
        let (id, stored): (i32, Option<Json<ProgramVersion>>) = store.fetch_one(db).await?;
        match stored.and_then(|stored| versions().find_map(|version| version.difference(&stored))) {
            Some(it) => {
                Err(clash(&self.merged, format!("has {label} from another program ({it})")))
            }
            None => Ok(id),
        }
    }

    /// Returns the jobs to add. A result takes the place of a job that is not running and has none.
    async fn make_room<'j>(
        &self,
        db: &mut PgConnection,
        solver: i32,
        label: &str,
        jobs: Vec<&'j JobEntry>,
    ) -> Result<Vec<&'j JobEntry>, Error> {
        let stored = sqlx::query_as(
            "SELECT instance_id, seed, id, state IN ('running', 'done') FROM whole_jobs WHERE solver_id = $1",
        );
        let stored: Vec<(i32, i64, i64, bool)> = stored.bind(solver).fetch_all(&mut *db).await?;
        let stored =
            HashMap::<_, _>::from_iter(stored.into_iter().map(|it| ((it.0, it.1), (it.2, it.3))));
        let (mut added, mut replaced) = (Vec::new(), Vec::new());
        for job @ JobEntry { instance, seed, result, .. } in jobs {
            match (stored.get(&(self.ids[&**instance], *seed)), result) {
                (Some(_), None) => continue,
                (Some((_, true)), Some(_)) => {
                    let cause =
                        format!("has its own run of {label} on {instance} with seed {seed}");
                    return Err(clash(&self.merged, cause));
                }
                (other, _) => replaced.extend(other.map(|&(id, _)| id)),
            }
            added.push(job);
        }
        delete_jobs(db, &replaced).await?;
        Ok(added)
    }

    async fn store_certificate(
        &mut self,
        db: &mut PgConnection,
        name: &str,
        result: &ResultEntry,
    ) -> Result<(), Error> {
        let Some(key) = &result.certificate else { return Ok(()) };
        let CheckedInstance { instance, verdicts, .. } = &self.instances[name];
        // The instance that is stored here may list the same families in another order.
        let data = self.blobs.get(key)?;
        let data =
            if states_family_order(&data) { data } else { with_family_order(data, instance) };
        let keep = sqlx::query(
            "INSERT INTO certificates (hash, job, state, data_key, data, lower_bound, is_optimal)
             SELECT hash, id, 'verified', $2, $3, $4, $5 FROM named_jobs WHERE ticket = $1",
        );
        let keep = keep.bind(result.ticket).bind(blob::key(&data)).bind(&data);
        let verdict = &verdicts[key];
        keep.bind(verdict.lower_bound).bind(verdict.status == Status::Optimal).execute(db).await?;
        Ok(())
    }
}
