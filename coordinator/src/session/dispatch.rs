//! Makes the queues in NATS mirror the pending jobs in Postgres.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use ftsp_shared::{Bus, BusError, HEARTBEAT_INTERVAL, Job, Queue};
use sqlx::PgConnection;

use super::backpressure::{self, Backpressure};
use super::offers::{pending_jobs, wanted_queues};
use super::routing::{self, Routes};
use super::set_aside::set_aside;
use super::staging::{self, Staging};
use crate::Error;

/// How long a new session listens before it offers jobs that were on offer before. NATS may have
/// lost their claims, and then only heartbeats can say that workers hold them.
const GRACE_PERIOD: Duration = HEARTBEAT_INTERVAL.saturating_mul(3);

/// How often unneeded objects are removed from the store, unless NATS is short of storage.
const SWEEP_INTERVAL: Duration = Duration::from_secs(15);

pub struct Dispatcher {
    staging: Staging,
    pub backpressure: Backpressure,
    open: HashSet<Queue>,
    /// The jobs that each queue was last filled with, until it is found empty.
    offers: HashMap<Queue, Vec<Job>>,
    /// The queues that there was no room to fill, and when.
    refused: HashMap<Queue, Instant>,
    /// The campaigns that get no offers until the grace period has passed.
    offered_before: Vec<i32>,
    started: Instant,
    next_sweep: Instant,
    /// Whether the window has shrunk since the last round.
    must_withdraw_all: bool,
}

impl Dispatcher {
    /// Starts from empty queues: whatever was there may be out of date.
    pub async fn start(db: &mut PgConnection, bus: &Bus) -> Result<Self, Error> {
        bus.withdraw_all().await?;
        let offered_before =
            sqlx::query_scalar("SELECT id FROM campaigns WHERE offered").fetch_all(db).await?;
        Ok(Self {
            staging: Staging::new(bus.store().await?),
            backpressure: Backpressure::new(),
            open: HashSet::new(),
            offers: HashMap::new(),
            refused: HashMap::new(),
            offered_before,
            started: Instant::now(),
            next_sweep: Instant::now() + SWEEP_INTERVAL,
            must_withdraw_all: false,
        })
    }

    /// Drops the queues that are no longer wanted, or else fills those that are empty. `waiting` has
    /// the subjects that held messages at `as_of`, which is before the latest reports were stored.
    pub async fn dispatch(
        &mut self,
        db: &mut PgConnection,
        bus: &Bus,
        waiting: &[String],
        as_of: Instant,
    ) -> Result<(), Error> {
        if std::mem::take(&mut self.must_withdraw_all) {
            // NATS 2.9 goes on counting as used what is withdrawn subject by subject.
            (self.open, self.offers, self.next_sweep) = (HashSet::new(), HashMap::new(), as_of);
            return Ok(bus.withdraw_all().await?);
        }
        let routes = routing::routes(db).await?;
        let wanted = wanted_queues(db, &routes).await?;
        self.offers.retain(|queue, jobs| {
            let has_moved = |job: &Job| routes.get(&job.ticket).is_some_and(|to| to != queue);
            wanted.contains(queue)
                && waiting.contains(&queue.subject())
                && !jobs.iter().any(has_moved)
        });
        // A worker may just have taken a withdrawn offer. The next round will know.
        if self.withdraw_the_rest(db, bus, waiting, &wanted).await? {
            return Ok(());
        }
        self.refused.retain(|_, at| at.elapsed() < backpressure::PAUSE);
        let may_fill = |queue: &Queue| {
            !self.offers.contains_key(queue)
                && !self.refused.contains_key(queue)
                && (as_of > self.started + GRACE_PERIOD
                    || !self.offered_before.contains(&queue.campaign))
        };
        let empty = Vec::from_iter(wanted.into_iter().filter(may_fill));
        if as_of > self.next_sweep || (self.backpressure.is_reduced() && !empty.is_empty()) {
            let is_clean = self.staging.sweep(db, self.offers.values().flatten()).await?;
            self.next_sweep = if is_clean { as_of + SWEEP_INTERVAL } else { as_of };
        }
        for queue in empty {
            match self.fill(db, bus, &queue, &routes).await {
                Err(Error::Bus(refusal @ BusError::Full(_))) => {
                    self.slow_down(refusal.to_string());
                    if self.must_withdraw_all {
                        return Ok(());
                    }
                    self.refused.insert(queue, Instant::now());
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Whether workers have jobs `waiting` in every queue, and can start them without the coordinator.
    pub fn is_stocked(&self, waiting: &[String]) -> bool {
        let is_stocked = |(queue, jobs): (&Queue, &Vec<Job>)| {
            waiting.contains(&queue.subject()) && !jobs.iter().any(|job| job.share_bounds)
        };
        !self.offers.is_empty()
            && !self.backpressure.is_reduced()
            && self.offers.iter().all(is_stocked)
    }

    /// The queues that have whole jobs on offer.
    pub fn queues_with_jobs(&self) -> Vec<&Queue> {
        let offers =
            self.offers.iter().filter(|(queue, jobs)| queue.build.is_none() && !jobs.is_empty());
        offers.map(|(queue, _)| queue).collect()
    }

    /// Reacts to NATS refusing a write for lack of storage, whether ours or a worker's.
    pub fn slow_down(&mut self, refusal: String) {
        let longest = self.offers.values().map(Vec::len).max();
        self.must_withdraw_all |=
            self.backpressure.record_refusal(refusal, longest.unwrap_or(usize::MAX));
    }

    /// Drops the messages that are not among `offers`, and closes the queues that are not wanted.
    /// Returns whether it withdrew any offer.
    async fn withdraw_the_rest(
        &mut self,
        db: &mut PgConnection,
        bus: &Bus,
        waiting: &[String],
        wanted: &[Queue],
    ) -> Result<bool, Error> {
        let mut withdrew = false;
        for subject in waiting {
            match Queue::from_subject(subject) {
                Some(queue) if self.offers.contains_key(&queue) => continue,
                Some(_) => withdrew = true,
                None => set_aside(db, subject, "this version of ftsp has no such queue").await?,
            }
            bus.withdraw(subject).await?;
        }
        for queue in self.open.extract_if(|queue| !wanted.contains(queue)).collect::<Vec<_>>() {
            bus.close_queue(&queue).await?;
        }
        Ok(withdrew)
    }

    async fn fill(
        &mut self,
        db: &mut PgConnection,
        bus: &Bus,
        queue: &Queue,
        routes: &Routes,
    ) -> Result<(), Error> {
        let jobs = pending_jobs(db, queue, routes, self.backpressure.window()).await?;
        // If NATS runs out of room, this tells how many jobs it had room for.
        let staged = self.offers.entry(queue.clone()).or_default();
        let mut staged_keys = HashSet::new();
        for job in jobs {
            for key in staging::keys(&job) {
                if staged_keys.insert(key.clone()) {
                    self.staging.stage(db, key).await?;
                }
            }
            staged.push(job);
        }
        if !self.open.contains(queue) {
            let mark =
                sqlx::query("UPDATE campaigns SET offered = true WHERE id = $1 AND NOT offered");
            mark.bind(queue.campaign).execute(db).await?;
            bus.open_queue(queue).await?;
            self.open.insert(queue.clone());
        }
        Ok(bus.offer(queue, staged).await?)
    }
}
