//! What Postgres has to offer: the queues that are wanted, and the jobs of each.
//!
//! A job whose checkpoint is still on its way from NATS waits for it.

use std::collections::{HashMap, HashSet};

use ftsp_model::Settings;
use ftsp_shared::{Job, Queue, Tag, Ticket};
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::Error;

/// The most queues that avoid someone. Each is a consumer, of which NATS allows 1,000 by default.
const MOST_DETOURS: usize = 200;

/// A queue that avoids no one, as the database has it.
#[derive(sqlx::FromRow)]
pub struct Lane {
    pub priority: i32,
    pub campaign: i32,
    pub revision: i32,
    pub interrupted: bool,
    pub threads: i32,
    pub program: Option<String>,
}

impl Lane {
    pub fn queue(&self) -> Queue {
        let &Self { priority, campaign, revision, interrupted, threads, ref program } = self;
        let program = program.as_deref().map(Tag::of);
        let (threads, avoids) = (threads as usize, Default::default());
        Queue { priority, campaign, revision, interrupted, threads, program, avoids }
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
/// queues of some jobs, and the others belong in their lanes.
pub async fn wanted_queues(
    db: &mut PgConnection,
    routes: &HashMap<Ticket, Queue>,
) -> Result<Vec<Queue>, Error> {
    let lanes = sqlx::query_as::<_, Lane>(
        "SELECT DISTINCT priority, campaign, revision, lanes.interrupted, threads, program
         FROM campaigns JOIN solvers ON solvers.campaign = campaigns.id,
             (VALUES (true), (false)) AS lanes (interrupted),
             LATERAL (SELECT FROM jobs
                      WHERE state = 'pending' AND solver = solvers.id AND interrupted = lanes.interrupted
                          AND failures + losses = 0
                      LIMIT 1) AS some_job
         WHERE NOT paused",
    );
    let lanes = lanes.fetch_all(db).await?;
    let all: HashSet<_> = lanes.iter().map(Lane::queue).chain(routes.values().cloned()).collect();
    let mut queues = Vec::from_iter(all);
    queues.sort_by_cached_key(|queue| (queue.rank(), queue.subject()));
    let mut detours = 0;
    queues.retain(|queue| {
        detours += usize::from(!queue.avoids.is_empty());
        queue.avoids.is_empty() || detours <= MOST_DETOURS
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
    let mut program = None;
    if let Some(tag) = &queue.program {
        let names = sqlx::query_scalar(
            "SELECT program FROM solvers WHERE campaign = $1 AND program IS NOT NULL",
        );
        let names: Vec<String> = names.bind(queue.campaign).fetch_all(&mut *db).await?;
        program = Some(names.into_iter().find(|name| Tag::of(name) == *tag).unwrap_or_default());
    }
    let rows = sqlx::query_as::<_, Pending>(
        "SELECT jobs.ticket, settings, memory_limit, share_bounds,
             (SELECT proof FROM solvers WHERE id = solver_id),
             (SELECT data_key FROM instances WHERE id = instance_id) AS instance,
             (SELECT data_key FROM checkpoints WHERE job = id) AS checkpoint
         FROM named_jobs JOIN jobs USING (id)
         WHERE jobs.state = 'pending' AND campaign_id = $1 AND jobs.interrupted = $2 AND threads = $3
             AND solver_id IN (SELECT id FROM solvers WHERE program IS NOT DISTINCT FROM $7)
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
        .bind(program);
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
