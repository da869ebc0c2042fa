//! The orders to the runs of split jobs, which are sent as soon as they are due.

use std::collections::HashMap;
use std::time::Instant;

use ftsp_shared::{Action, HEARTBEAT_INTERVAL, Order, Queue, Ticket};
use sqlx::PgConnection;

use super::demand::{self, Donor};
use super::steering::SplitJob;
use crate::Error;
use crate::session::offers::QueueKey;
use crate::session::workers::Candidate;

/// An open attempt at a part, or at a whole job that may split.
#[derive(sqlx::FromRow)]
struct Run {
    ticket: i64,
    worker: String,
    /// The whole job.
    job: i64,
    is_part: bool,
    split: i32,
    lower_bound: f64,
    open_nodes: i64,
    seconds: f64,
    /// Whether its handover is on its way.
    has_ended: bool,
    /// The queue of its parts.
    #[sqlx(flatten)]
    key: QueueKey,
}

#[derive(sqlx::FromRow)]
struct IdleWorker {
    #[sqlx(flatten)]
    candidate: Candidate,
    cores: i32,
    free_cores: i32,
}

/// What has been sent.
#[derive(Default)]
pub struct Orders {
    /// The parts that each ticket was last asked for, and when.
    asked: HashMap<i64, (usize, Instant)>,
    /// The cost of the tour that each split job's parts have been sent.
    costs: HashMap<i64, f64>,
}

impl Orders {
    pub async fn next(
        &mut self,
        db: &mut PgConnection,
        jobs: &[SplitJob],
        other_queues: &[&Queue],
    ) -> Result<Vec<(String, Order)>, Error> {
        let runs: Vec<Run> =
            sqlx::query_as(include_str!("queries/runs.sql")).fetch_all(&mut *db).await?;
        let mut idle: Vec<IdleWorker> = Vec::new();
        if !runs.is_empty() {
            idle = sqlx::query_as(include_str!("queries/idle_workers.sql"))
                .fetch_all(&mut *db)
                .await?;
            idle.retain(|idle| !other_queues.iter().any(|queue| idle.can_start(queue)));
        }
        let (before, mut orders) = (std::mem::take(self), Vec::new());
        for runs in runs.chunk_by(|a, b| a.job == b.job) {
            let job = jobs.iter().find(|job| job.attempt.job == runs[0].job);
            let mut actions = match job {
                Some(job) if job.is_over() => {
                    runs.iter().map(|run| (run, Action::HandBack)).collect()
                }
                None if runs[0].is_part => Vec::new(),
                _ => self.split(&before, runs, job, &mut idle),
            };
            if let Some(job) = job {
                self.costs.insert(runs[0].job, job.cost);
                // The answer to a heartbeat makes up for a tour that is lost or not sent here.
                if before.costs.get(&runs[0].job).is_some_and(|&cost| job.cost < cost)
                    && let Some(tour) = best_tour(db, runs[0].job).await?
                {
                    actions.extend(runs.iter().map(|run| (run, tour.clone())));
                }
            }
            orders.extend(actions.into_iter().filter(|(run, _)| !run.has_ended).map(
                |(run, action)| (run.worker.clone(), Order { ticket: Ticket(run.ticket), action }),
            ));
        }
        Ok(orders)
    }

    /// Reserves idle workers for one job, and asks its runs for the parts that those lack. An order
    /// is repeated now and then, since it may be lost.
    fn split<'r>(
        &mut self,
        before: &Self,
        runs: &'r [Run],
        job: Option<&SplitJob>,
        idle: &mut [IdleWorker],
    ) -> Vec<(&'r Run, Action)> {
        let is_asked = |run: &Run| before.asked.get(&run.ticket).is_some_and(|asked| asked.0 > 0);
        // A run that was asked and has ended stands for its parts, one of which its worker will take.
        let returning = runs.iter().filter(|run| run.has_ended && is_asked(run)).count();
        let runs = Vec::from_iter(runs.iter().filter(|run| !run.has_ended || is_asked(run)));
        let Some(Run { split, key, .. }) = runs.first() else { return Vec::new() };
        let room = (*split as usize + returning).saturating_sub(runs.len());
        let reserved = reserve(idle, &key.queue(), room);
        let donor = |run: &&Run| Donor {
            lower_bound: run.lower_bound,
            open_nodes: run.open_nodes as usize,
            seconds: run.seconds,
            asked: before.asked.get(&run.ticket).map_or(0, |asked| asked.0),
        };
        let mut donors = Vec::from_iter(runs.iter().map(donor));
        let (waiting, least_waiting, seconds) =
            job.map_or((0, None, 0.0), |job| (job.waiting(), job.bound_of_waiting, job.seconds));
        match reserved.saturating_sub(waiting as usize + returning) {
            0 => {
                let least_waiting = least_waiting.filter(|_| reserved == 0);
                demand::ask_to_yield(&mut donors, least_waiting.unwrap_or(f64::INFINITY), seconds);
            }
            lacking => demand::ask(&mut donors, lacking),
        }
        let mut actions = Vec::new();
        for (run, Donor { asked, .. }) in runs.into_iter().zip(donors) {
            match before.asked.get(&run.ticket) {
                None if asked == 0 => {}
                Some(&(parts, at)) if parts == asked && at.elapsed() < HEARTBEAT_INTERVAL => {
                    self.asked.insert(run.ticket, (parts, at));
                }
                _ => {
                    self.asked.insert(run.ticket, (asked, Instant::now()));
                    actions.push((run, Action::Split(asked as u16)));
                }
            }
        }
        actions
    }
}

impl IdleWorker {
    /// A job that is wider than the worker's cores takes them all.
    fn cores_for(&self, queue: &Queue) -> i32 {
        self.cores.min(queue.threads as i32).max(1)
    }

    fn can_start(&self, queue: &Queue) -> bool {
        self.cores_for(queue) <= self.free_cores && self.candidate.can_serve(queue)
    }
}

/// Takes the cores for up to `most` jobs of a queue, and returns for how many.
fn reserve(idle: &mut [IdleWorker], queue: &Queue, most: usize) -> usize {
    let mut reserved = 0;
    for worker in idle {
        while reserved < most && worker.can_start(queue) {
            worker.free_cores -= worker.cores_for(queue);
            reserved += 1;
        }
    }
    reserved
}

/// The order that gives a part the best tour of its job.
pub async fn best_tour(db: &mut PgConnection, job: i64) -> Result<Option<Action>, Error> {
    let best = sqlx::query_as("SELECT tour, cost::float8 FROM splits WHERE job = $1").bind(job);
    let best: Option<(Vec<i32>, f64)> = best.fetch_optional(db).await?;
    Ok(best.map(|(tour, cost)| {
        let tour = tour.into_iter().map(|node| node as usize).collect();
        Action::Share { tour: Some((tour, cost)), proven: false }
    }))
}
