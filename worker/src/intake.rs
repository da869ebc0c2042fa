//! Chooses jobs that fit the free cores, and claims them.

use std::sync::Arc;
use std::time::Duration;

use async_nats::jetstream::Message;
use ftsp_shared::{BusError, Claim, Job, Queue, Report, codec};
use futures::{FutureExt, StreamExt};
use tokio::task::JoinSet;

use crate::{Context, attempt};

/// How often an idle worker looks for jobs that were not announced, such as a repeated offer.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Failures in a row that are worth a warning. A few are normal while queues are replaced.
const FAILURES_TO_WARN: u32 = 10;

/// Starts jobs until the worker is stopped, then waits for them to be handed back.
pub(crate) async fn work(context: &Arc<Context>) -> Result<(), BusError> {
    let mut announcements = context.bus.announcements().await?;
    let mut attempts = JoinSet::new();
    let mut failures = 0u32;
    while !context.stop.is_cancelled() {
        while attempts.try_join_next().is_some() {}
        while let Some(Some(_)) = announcements.next().now_or_never() {}
        let taken = take_one(context, &mut attempts).await;
        failures = if taken.is_ok() { 0 } else { failures.saturating_add(1) };
        match taken {
            Ok(true) => continue,
            Err(error) if failures == FAILURES_TO_WARN => {
                tracing::warn!("cannot look for jobs until NATS and a coordinator are up: {error}");
            }
            Ok(false) | Err(_) => {}
        }
        tokio::select! {
            () = context.cores_freed.notified() => {}
            Some(_) = announcements.next() => {}
            () = tokio::time::sleep(POLL_INTERVAL) => context.spare_processes.lock().clear(),
            () = context.stop.cancelled() => {}
        }
    }
    while attempts.join_next().await.is_some() {}
    Ok(())
}

/// Returns whether there was an offer to take.
async fn take_one(context: &Arc<Context>, attempts: &mut JoinSet<()>) -> Result<bool, BusError> {
    let free = context.free_cores.available_permits();
    if free == 0 {
        return Ok(false);
    }
    let waiting = (context.bus.waiting_subjects().await?.iter())
        .filter_map(|subject| Queue::from_subject(subject))
        .filter(|queue| context.options.campaign.is_none_or(|only| only == queue.campaign))
        .collect();
    for queue in choose(waiting, free, context.options.threads.into()) {
        if let Some(offer) = context.bus.take(&queue).await? {
            accept(context, &queue, &offer, attempts).await?;
            offer.ack().await.map_err(|error| BusError::Failed(error.to_string()))?;
            return Ok(true);
        }
    }
    Ok(false)
}

/// The queues to try, in order. Only the highest priority among those that this worker can ever fit
/// is served: cores stand free for its wide jobs, or narrow jobs of lower priority would starve them.
fn choose(mut queues: Vec<Queue>, free: usize, cores: usize) -> Vec<Queue> {
    queues.retain(|queue| queue.threads <= cores);
    let highest = queues.iter().map(|queue| queue.priority).max();
    queues.retain(|queue| Some(queue.priority) == highest && queue.threads <= free);
    queues.sort_by_key(Queue::rank);
    queues
}

/// Starts the offered job, unless it is unusable or someone already has.
async fn accept(
    context: &Arc<Context>,
    queue: &Queue,
    offer: &Message,
    attempts: &mut JoinSet<()>,
) -> Result<(), BusError> {
    let job = match read_job(queue, &offer.payload) {
        Ok(job) => job,
        Err(reason) => {
            tracing::warn!("set a job aside: {reason}");
            return context
                .bus
                .report(&Report::Unusable { subject: queue.subject(), reason })
                .await;
        }
    };
    let free_cores = Arc::clone(&context.free_cores);
    if !context.roster.contains(job.ticket)
        && let Ok(cores) = free_cores.try_acquire_many_owned(queue.threads as u32)
        && context.bus.claim(job.ticket, &context.identity).await? == Claim::First
    {
        let orders = context.roster.enter(job.ticket);
        attempts.spawn(attempt::make(Arc::clone(context), job, cores, orders));
    }
    Ok(())
}

fn read_job(queue: &Queue, payload: &[u8]) -> Result<Job, String> {
    let job: Job = codec::decode(payload).map_err(|error| error.to_string())?;
    job.settings.validate().map_err(|error| error.to_string())?;
    if job.settings.threads != queue.threads {
        return Err(format!("a job for {} threads is in the wrong queue", job.settings.threads));
    }
    Ok(job)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn queue(priority: i32, threads: usize) -> Queue {
        Queue { priority, campaign: 1, revision: 0, interrupted: false, threads }
    }

    #[test]
    fn only_jobs_that_fit_the_free_cores_are_tried_widest_first() {
        let waiting = vec![queue(0, 1), queue(0, 8), queue(0, 2)];
        assert_eq!(choose(waiting, 3, 8), [queue(0, 2), queue(0, 1)]);
    }

    #[test]
    fn cores_are_kept_free_for_a_wide_job_of_higher_priority() {
        assert_eq!(choose(vec![queue(0, 1), queue(5, 8)], 7, 8), []);
    }

    #[test]
    fn a_job_too_wide_for_the_worker_holds_nothing_up() {
        assert_eq!(choose(vec![queue(0, 1), queue(5, 8)], 2, 4), [queue(0, 1)]);
    }
}
