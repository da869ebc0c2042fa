//! What Postgres has to offer: the queues that are wanted, and the jobs of each.
//!
//! A job is not offered while its checkpoint is still being copied from NATS.

use std::collections::{HashMap, HashSet};

use ftsp_model::Settings;
use ftsp_model::limits::MAX_MATRIX_NODES;
use ftsp_shared::{Group, Job, ProgramVersion, Queue, Tag, Ticket};
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::Error;

/// The most queues that avoid some machines or workers. Each is a consumer, of which NATS allows 1,000 by default.
const MOST_AVOIDING_QUEUES: usize = 200;
/// About this many runs of a split job hear each other's lessons.
const WORKERS_IN_A_GROUP: i32 = 32;
/// A queue is filled until its jobs hold this many nodes' coordinates, which come to 8 MiB.
const MOST_COORDINATES: usize = 1 << 19;

/// The columns that identify a queue, apart from the machines that it avoids.
#[derive(sqlx::FromRow)]
pub struct QueueKey {
    pub priority: i32,
    pub campaign: i32,
    pub revision: i32,
    pub interrupted: bool,
    pub threads: i32,
    pub capability: Option<String>,
    /// The build that can read the jobs, if they are parts.
    pub build: Option<String>,
}

impl QueueKey {
    pub fn queue(&self) -> Queue {
        let &Self { priority, campaign, revision, interrupted, threads, .. } = self;
        let [capability, build] =
            [&self.capability, &self.build].map(|it| it.as_deref().map(Tag::of));
        let (threads, avoids) = (threads as usize, Default::default());
        Queue { priority, campaign, revision, interrupted, threads, capability, build, avoids }
    }
}

#[derive(sqlx::FromRow)]
struct Pending {
    ticket: i64,
    settings: Json<Settings>,
    memory_limit: Option<i64>,
    share_bounds: bool,
    proof: bool,
    program_version: Option<Json<ProgramVersion>>,
    instance_id: i32,
    instance: String,
    checkpoint: Option<String>,
    whole: Option<i64>,
    group_number: i64,
}

/// The queues that have pending jobs, in the order in which workers serve them. `routes` has the
/// queues of some jobs, and the others belong in the queues that avoid nobody. A split job keeps
/// its queue between its parts.
pub async fn wanted_queues(
    db: &mut PgConnection,
    routes: &HashMap<Ticket, Queue>,
) -> Result<Vec<Queue>, Error> {
    let keys = sqlx::query_as::<_, QueueKey>(
        "SELECT DISTINCT priority, campaign, revision, keys.interrupted, threads, capability, NULL AS build
         FROM campaigns JOIN solvers ON solvers.campaign = campaigns.id,
             (VALUES (true), (false)) AS keys (interrupted),
             LATERAL (SELECT FROM jobs
                      WHERE state = 'pending' AND solver = solvers.id AND interrupted = keys.interrupted
                          AND failures + losses = 0 AND whole IS NULL
                      LIMIT 1) AS some_job
         WHERE NOT paused
         UNION
         SELECT priority, campaign, revision, true, threads, capability, build
         FROM splits JOIN jobs ON jobs.id = job JOIN solvers ON solvers.id = solver
             JOIN campaigns ON campaigns.id = campaign
         WHERE state = 'split' AND NOT paused",
    );
    let keys = keys.fetch_all(db).await?;
    let all: HashSet<_> =
        keys.iter().map(QueueKey::queue).chain(routes.values().cloned()).collect();
    let mut queues = Vec::from_iter(all);
    queues.sort_by_cached_key(|queue| (queue.rank(), queue.subject()));
    let mut avoiding = 0;
    queues.retain(|queue| {
        avoiding += usize::from(!queue.avoids.is_empty());
        queue.avoids.is_empty() || avoiding <= MOST_AVOIDING_QUEUES
    });
    Ok(queues)
}

/// The front of a queue: longest first, so that no long job is left to run alone at the end. Parts go
/// by their bounds.
pub async fn pending_jobs(
    db: &mut PgConnection,
    queue: &Queue,
    routes: &HashMap<Ticket, Queue>,
    most: usize,
) -> Result<Vec<Job>, Error> {
    let capabilities = "SELECT DISTINCT capability FROM solvers WHERE capability IS NOT NULL";
    let capability = name_of(db, queue.capability.as_ref(), capabilities).await?;
    let build = name_of(db, queue.build.as_ref(), "SELECT DISTINCT build FROM splits").await?;
    let rows = sqlx::query_as::<_, Pending>(include_str!("queries/pending_jobs.sql"));
    let routed = routes.iter().filter(|(_, route)| *route == queue).map(|(ticket, _)| ticket.0);
    let rows = rows.bind(queue.campaign).bind(queue.interrupted).bind(queue.threads as i32);
    let rows = rows
        .bind(queue.avoids.is_empty())
        .bind(Vec::from_iter(routed))
        .bind(most as i64)
        .bind(capability)
        .bind(build)
        .bind(WORKERS_IN_A_GROUP);
    let (mut jobs, mut points) = (Vec::new(), 0);
    for alike in rows.fetch_all(&mut *db).await?.chunk_by(|a, b| a.instance_id == b.instance_id) {
        // The jobs of one queue all run the same program, or none.
        let coordinates = match alike[0].settings.program {
            Some(_) => coordinates(db, alike[0].instance_id).await?,
            None => None,
        };
        for row in alike {
            jobs.push(row.job(coordinates.clone()));
            points += coordinates.as_ref().map_or(0, Vec::len);
            if points > MOST_COORDINATES {
                return Ok(jobs);
            }
        }
    }
    Ok(jobs)
}

impl Pending {
    fn job(&self, coordinates: Option<Vec<[f64; 2]>>) -> Job {
        Job {
            ticket: Ticket(self.ticket),
            instance: self.instance.clone(),
            settings: self.settings.0.clone(),
            memory_limit: self.memory_limit.map(|limit| limit as u64),
            share_bounds: self.share_bounds,
            proof: self.proof,
            checkpoint: self.checkpoint.clone(),
            group: self.whole.map(|job| Group { job, number: self.group_number }),
            coordinates,
            program_version: self.program_version.as_deref().cloned(),
        }
    }
}

/// Where an instance's nodes lie. One that is too large for an external program gives none.
async fn coordinates(db: &mut PgConnection, instance: i32) -> Result<Option<Vec<[f64; 2]>>, Error> {
    let display = sqlx::query_scalar(
        "SELECT CASE WHEN nodes <= $2 THEN presentation -> 'display' END FROM instances WHERE id = $1",
    );
    let display = display.bind(instance).bind(MAX_MATRIX_NODES as i32);
    let display: Option<Json<_>> = display.fetch_one(db).await?;
    Ok(display.and_then(|Json(points)| points))
}

/// The name that has a `tag`, among those that a query gives.
async fn name_of(
    db: &mut PgConnection,
    tag: Option<&Tag>,
    names: &'static str,
) -> Result<Option<String>, Error> {
    let Some(tag) = tag else { return Ok(None) };
    let names: Vec<String> = sqlx::query_scalar(names).fetch_all(db).await?;
    Ok(Some(names.into_iter().find(|name| Tag::of(name) == *tag).unwrap_or_default()))
}
