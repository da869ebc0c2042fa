//! Makes the queues in NATS mirror the pending jobs in Postgres.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use ftsp_model::Settings;
use ftsp_shared::{Bus, HEARTBEAT_INTERVAL, Job, Queue, Store, Ticket};
use sqlx::types::Json;
use sqlx::{Connection, PgConnection};

use super::set_aside::set_aside;
use crate::Error;

/// The most jobs offered on one queue at a time, which workers get through without a coordinator.
/// It is more than the thesis's whole experiment, and takes under a second to send.
const WINDOW: i64 = 5000;

/// How often Postgres hears from a coordinator that is busy with a large upload.
const KEEP_ALIVE: Duration = Duration::from_secs(5);

/// How long a new session listens before it offers jobs that were on offer before. NATS may have
/// lost their claims, and then only heartbeats can say that workers hold them.
const ROLL_CALL: Duration = HEARTBEAT_INTERVAL.saturating_mul(3);

pub struct Dispatcher {
    store: Store,
    open: HashSet<Queue>,
    /// The campaigns that wait for the roll call.
    offered_before: Vec<i32>,
    started: Instant,
}

#[derive(sqlx::FromRow)]
struct Pending {
    ticket: i64,
    settings: Json<Settings>,
    memory_limit: Option<i64>,
    share_bounds: bool,
    instance: String,
    checkpoint: Option<String>,
}

impl Dispatcher {
    /// Starts from empty queues: whatever was there may be out of date.
    pub async fn start(db: &mut PgConnection, bus: &Bus) -> Result<Self, Error> {
        bus.withdraw_all().await?;
        let offered_before =
            sqlx::query_scalar("SELECT id FROM campaigns WHERE offered").fetch_all(db).await?;
        Ok(Self {
            store: bus.store().await?,
            open: HashSet::new(),
            offered_before,
            started: Instant::now(),
        })
    }

    /// Drops the queues that are no longer wanted, or else fills those that are empty. `waiting` are
    /// the subjects that had messages `as_of` a time before the latest reports were stored.
    pub async fn dispatch(
        &mut self,
        db: &mut PgConnection,
        bus: &Bus,
        waiting: &[String],
        as_of: Instant,
    ) -> Result<(), Error> {
        let wanted = wanted_queues(db).await?;
        let mut withdrew = false;
        for subject in waiting {
            match Queue::from_subject(subject) {
                Some(queue) if wanted.contains(&queue) && self.open.contains(&queue) => continue,
                Some(_) => withdrew = true,
                None => set_aside(db, subject, "this version of ftsp has no such queue").await?,
            }
            bus.withdraw(subject).await?;
        }
        for queue in self.open.extract_if(|queue| !wanted.contains(queue)).collect::<Vec<_>>() {
            bus.close_queue(&queue).await?;
        }
        // A worker may just have taken a withdrawn offer. The next round will know.
        if withdrew {
            return Ok(());
        }
        for queue in wanted.iter().filter(|queue| !waiting.contains(&queue.subject())) {
            if as_of > self.started + ROLL_CALL || !self.offered_before.contains(&queue.campaign) {
                self.fill(db, bus, queue).await?;
            }
        }
        Ok(())
    }

    async fn fill(&mut self, db: &mut PgConnection, bus: &Bus, queue: &Queue) -> Result<(), Error> {
        let jobs = pending_jobs(db, queue).await?;
        let keys = jobs.iter().flat_map(|job| job.checkpoint.iter().chain([&job.instance]));
        for key in keys.collect::<HashSet<_>>() {
            if !self.store.contains(key).await? {
                self.upload(db, key).await?;
            }
        }
        if self.open.insert(*queue) {
            let mark =
                sqlx::query("UPDATE campaigns SET offered = true WHERE id = $1 AND NOT offered");
            mark.bind(queue.campaign).execute(db).await?;
            bus.open_queue(queue).await?;
        }
        Ok(bus.offer(queue, &jobs).await?)
    }

    async fn upload(&self, db: &mut PgConnection, key: &str) -> Result<(), Error> {
        let data = sqlx::query_scalar(
            "SELECT data FROM instances WHERE data_key = $1
             UNION ALL SELECT data FROM checkpoints WHERE data_key = $1 LIMIT 1",
        );
        let data: Vec<u8> = data.bind(key).fetch_one(&mut *db).await?;
        let mut put = std::pin::pin!(self.store.put(key, &data));
        loop {
            match tokio::time::timeout(KEEP_ALIVE, &mut put).await {
                Ok(outcome) => return Ok(outcome?),
                Err(_) => db.ping().await?,
            }
        }
    }
}

/// The queues that have pending jobs, in the order in which workers serve them.
async fn wanted_queues(db: &mut PgConnection) -> Result<Vec<Queue>, Error> {
    let rows = sqlx::query_as(
        "SELECT DISTINCT priority, campaign, revision, lanes.interrupted, threads
         FROM campaigns JOIN solvers ON solvers.campaign = campaigns.id,
             (VALUES (true), (false)) AS lanes (interrupted),
             LATERAL (SELECT FROM jobs
                      WHERE state = 'pending' AND solver = solvers.id AND interrupted = lanes.interrupted
                      LIMIT 1) AS some_job
         WHERE NOT paused",
    );
    let queue = |(priority, campaign, revision, interrupted, threads): (_, _, _, _, i32)| Queue {
        priority,
        campaign,
        revision,
        interrupted,
        threads: threads as usize,
    };
    let mut queues: Vec<Queue> = rows.fetch_all(db).await?.into_iter().map(queue).collect();
    queues.sort_by_key(Queue::rank);
    Ok(queues)
}

/// The front of a queue: longest first, so that no long job is left to run alone at the end.
async fn pending_jobs(db: &mut PgConnection, queue: &Queue) -> Result<Vec<Job>, Error> {
    let rows = sqlx::query_as::<_, Pending>(
        "SELECT ticket, settings, memory_limit, share_bounds,
             (SELECT data_key FROM instances WHERE id = instance_id) AS instance,
             (SELECT data_key FROM checkpoints WHERE job = named_jobs.id) AS checkpoint
         FROM named_jobs
         WHERE state = 'pending' AND campaign_id = $1 AND interrupted = $2 AND threads = $3
         ORDER BY time_limit DESC, nodes DESC, instance_id, id
         LIMIT $4",
    );
    let rows = rows.bind(queue.campaign).bind(queue.interrupted).bind(queue.threads as i32);
    let job = |row: Pending| Job {
        ticket: Ticket(row.ticket),
        instance: row.instance,
        settings: row.settings.0,
        memory_limit: row.memory_limit.map(|limit| limit as u64),
        share_bounds: row.share_bounds,
        checkpoint: row.checkpoint,
    };
    Ok(rows.bind(WINDOW).fetch_all(db).await?.into_iter().map(job).collect())
}
