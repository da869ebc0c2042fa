//! What Postgres has to offer: the queues that are wanted, and the jobs of each.
//!
//! A job is not offered while its checkpoint is still being copied from NATS.

use std::collections::{HashMap, HashSet};

use ftsp_model::Settings;
use ftsp_shared::{Job, Queue, Tag, Ticket};
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::Error;

/// The most queues that avoid some machines or workers. Each is a consumer, of which NATS allows 1,000 by default.
const MOST_AVOIDING_QUEUES: usize = 200;

/// The columns that identify a queue, apart from the machines that it avoids.
#[derive(sqlx::FromRow)]
pub struct QueueKey {
    pub priority: i32,
    pub campaign: i32,
    pub revision: i32,
    pub interrupted: bool,
    pub threads: i32,
    pub capability: Option<String>,
}

impl QueueKey {
    pub fn queue(&self) -> Queue {
        let &Self { priority, campaign, revision, interrupted, threads, ref capability } = self;
        let capability = capability.as_deref().map(Tag::of);
        let (threads, avoids) = (threads as usize, Default::default());
        Queue { priority, campaign, revision, interrupted, threads, capability, avoids }
    }
}

#[derive(sqlx::FromRow)]
struct Pending {
    ticket: i64,
    settings: Json<Settings>,
    memory_limit: Option<i64>,
    share_bounds: bool,
    proof: bool,
    instance: String,
    checkpoint: Option<String>,
}

/// The queues that have pending jobs, in the order in which workers serve them. `routes` has the
/// queues of some jobs, and the others belong in the queues that avoid nobody.
pub async fn wanted_queues(
    db: &mut PgConnection,
    routes: &HashMap<Ticket, Queue>,
) -> Result<Vec<Queue>, Error> {
    let keys = sqlx::query_as::<_, QueueKey>(
        "SELECT DISTINCT priority, campaign, revision, keys.interrupted, threads, capability
         FROM campaigns JOIN solvers ON solvers.campaign = campaigns.id,
             (VALUES (true), (false)) AS keys (interrupted),
             LATERAL (SELECT FROM jobs
                      WHERE state = 'pending' AND solver = solvers.id AND interrupted = keys.interrupted
                          AND failures + losses = 0
                      LIMIT 1) AS some_job
         WHERE NOT paused",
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

/// The front of a queue: longest first, so that no long job is left to run alone at the end.
pub async fn pending_jobs(
    db: &mut PgConnection,
    queue: &Queue,
    routes: &HashMap<Ticket, Queue>,
    most: usize,
) -> Result<Vec<Job>, Error> {
    let mut capability = None;
    if let Some(tag) = &queue.capability {
        let names = sqlx::query_scalar(
            "SELECT capability FROM solvers WHERE campaign = $1 AND capability IS NOT NULL",
        );
        let names: Vec<String> = names.bind(queue.campaign).fetch_all(&mut *db).await?;
        capability = Some(names.into_iter().find(|name| Tag::of(name) == *tag).unwrap_or_default());
    }
    let rows = sqlx::query_as::<_, Pending>(
        "SELECT jobs.ticket, settings, memory_limit, share_bounds,
             (SELECT proof FROM solvers WHERE id = solver_id),
             (SELECT data_key FROM instances WHERE id = instance_id) AS instance,
             (SELECT data_key FROM checkpoints WHERE job = id) AS checkpoint
         FROM named_jobs JOIN jobs USING (id)
         WHERE jobs.state = 'pending' AND campaign_id = $1 AND jobs.interrupted = $2 AND threads = $3
             AND solver_id IN (SELECT id FROM solvers WHERE capability IS NOT DISTINCT FROM $7)
             AND CASE WHEN failures + losses = 0 THEN $4 ELSE jobs.ticket = ANY($5) END
             AND id NOT IN (SELECT job FROM arriving_checkpoints)
         ORDER BY time_limit DESC, nodes DESC, instance_id, id
         LIMIT $6",
    );
    let routed = routes.iter().filter(|(_, route)| *route == queue).map(|(ticket, _)| ticket.0);
    let rows = rows.bind(queue.campaign).bind(queue.interrupted).bind(queue.threads as i32);
    let rows = rows
        .bind(queue.avoids.is_empty())
        .bind(Vec::from_iter(routed))
        .bind(most as i64)
        .bind(capability);
    let job = |row: Pending| Job {
        ticket: Ticket(row.ticket),
        instance: row.instance,
        settings: row.settings.0,
        memory_limit: row.memory_limit.map(|limit| limit as u64),
        share_bounds: row.share_bounds,
        proof: row.proof,
        checkpoint: row.checkpoint,
    };
    Ok(rows.fetch_all(db).await?.into_iter().map(job).collect())
}
