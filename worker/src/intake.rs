//! Chooses jobs that fit the free cores, and claims them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use async_nats::jetstream::Message;
use ftsp_shared::{BusError, Claim, Job, Queue, Report, Tag, capability, codec};
use futures::{FutureExt, StreamExt};
use tokio::task::JoinSet;

use crate::attempt;
use crate::context::Context;
use crate::cores::Cores;

/// How often an idle worker looks for jobs that were not announced, such as a repeated offer.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Failures that last this long are worth a warning. Some are normal while queues are replaced.
const FAILURES_TO_WARN: Duration = Duration::from_secs(10);

/// A worker on probation starts one job, and the next when that has ended or lasted this long.
const PROBATION_INTERVAL: Duration = Duration::from_secs(30);

/// For this long after a handover, a worker starts no new job. The parts that follow from it take a
/// moment to be offered, and would otherwise lose their worker.
const WAIT_FOR_PARTS: Duration = Duration::from_secs(1);

/// Starts jobs until the worker is stopped, then waits for them to be handed back.
pub(crate) async fn work(context: &Arc<Context>) -> Result<(), BusError> {
    let mut announcements = context.bus.announcements().await?;
    let mut attempts = JoinSet::new();
    let (mut last_start, mut last_busy) = (Instant::now(), Instant::now());
    let mut failures = Failures::default();
    while !context.stop.is_cancelled() {
        if !attempts.is_empty() {
            last_busy = Instant::now();
        }
        while attempts.try_join_next().is_some() {}
        while let Some(Some(_)) = announcements.next().now_or_never() {}
        let must_wait = context.health.is_on_probation()
            && !attempts.is_empty()
            && last_start.elapsed() < PROBATION_INTERVAL;
        if context.health.may_start_a_job() && !must_wait {
            match take_one(context, &mut attempts).await {
                Ok(true) => {
                    (last_start, failures) = (Instant::now(), Failures::default());
                    continue;
                }
                Ok(false) => failures = Failures::default(),
                Err(error) => failures.add(context, &error),
            }
        }
        let idle_limit = context.options.idle_limit.filter(|_| attempts.is_empty());
        if let Some(limit) = idle_limit.filter(|&limit| last_busy.elapsed() >= limit) {
            tracing::info!("there has been no job for {} s; leaving", limit.as_secs());
            break;
        }
        tokio::select! {
            () = context.wake_intake.notified() => {}
            Some(_) = announcements.next() => {}
            () = tokio::time::sleep(POLL_INTERVAL) => context.spare_processes.lock().clear(),
            () = context.stop.cancelled() => {}
        }
    }
    while attempts.join_next().await.is_some() {}
    Ok(())
}

/// A run of failures to take a job.
#[derive(Default)]
struct Failures {
    since: Option<Instant>,
    warned: bool,
}

impl Failures {
    fn add(&mut self, context: &Context, error: &BusError) {
        context.health.note_refusal(error);
        if self.since.get_or_insert_with(Instant::now).elapsed() > FAILURES_TO_WARN && !self.warned
        {
            tracing::warn!("cannot look for jobs until NATS and a coordinator are up: {error}");
            self.warned = true;
        }
    }
}

/// Returns whether there was an offer to take.
async fn take_one(context: &Arc<Context>, attempts: &mut JoinSet<()>) -> Result<bool, BusError> {
    let free = context.free_cores.available_permits();
    if free == 0 {
        return Ok(false);
    }
    let subjects = context.bus.waiting_subjects().await?;
    let mut versions = subjects.iter().filter_map(|subject| Queue::version_of(subject));
    if let Some(other) = versions.find(|&version| version != codec::VERSION) {
        context.health.note_protocol(other);
    }
    let awaits_parts =
        context.handed_over_at.lock().is_some_and(|at| at.elapsed() < WAIT_FOR_PARTS);
    let waiting = (subjects.iter().filter_map(|subject| Queue::from_subject(subject)))
        .filter(|queue| queue.admits(&context.identity) && queue.is_run_by(&context.capabilities))
        .filter(|queue| queue.interrupted || !awaits_parts)
        .collect();
    let mut outcome = Ok(false);
    for queue in choose(waiting, free, &context.options.cores) {
        match context.bus.take(&queue).await {
            Ok(Some(offer)) => {
                accept(context, &queue, &offer, attempts).await?;
                offer.ack().await.map_err(|error| BusError::Failed(error.to_string()))?;
                return Ok(true);
            }
            Ok(None) => {}
            // Another worker may have emptied the queue, and the coordinator closed it.
            Err(error) => outcome = Err(error),
        }
    }
    outcome
}

/// The queues to try, in order. Only the highest priority among those that this worker can ever fit
/// is served: cores stand free for its wide jobs, or narrow jobs of lower priority would starve them.
fn choose(mut queues: Vec<Queue>, free: usize, cores: &Cores) -> Vec<Queue> {
    queues.retain(|queue| queue.threads <= cores.widest.into());
    let highest = queues.iter().map(|queue| queue.priority).max();
    queues.retain(|queue| Some(queue.priority) == highest && cores.needed(queue.threads) <= free);
    queues.sort_by_key(Queue::rank);
    queues
}

/// Starts the offered job, unless it is unusable or another worker has claimed it.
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
    let needed = context.options.cores.needed(queue.threads);
    if !context.roster.contains(job.ticket)
        && let Ok(cores) = free_cores.try_acquire_many_owned(needed as u32)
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
    if capability::needed_by(&job.settings).map(Tag::of) != queue.capability {
        return Err("a job for another program or LP solver is in the wrong queue".into());
    }
    Ok(job)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn queue(priority: i32, threads: usize) -> Queue {
        Queue {
            priority,
            campaign: 1,
            revision: 0,
            interrupted: false,
            threads,
            capability: None,
            build: None,
            avoids: [].into(),
        }
    }

    fn cores(threads: u16) -> Cores {
        Cores::here(Some(threads))
    }

    #[test]
    fn only_jobs_that_fit_the_free_cores_are_tried_widest_first() {
        let waiting = vec![queue(0, 1), queue(0, 8), queue(0, 2)];
        assert_eq!(choose(waiting, 3, &cores(8)), [queue(0, 2), queue(0, 1)]);
    }

    #[test]
    fn cores_are_kept_free_for_a_wide_job_of_higher_priority() {
        assert_eq!(choose(vec![queue(0, 1), queue(5, 8)], 7, &cores(8)), []);
    }

    #[test]
    fn a_job_too_wide_for_the_worker_holds_nothing_up() {
        assert_eq!(choose(vec![queue(0, 1), queue(5, 8)], 2, &cores(4)), [queue(0, 1)]);
    }

    #[test]
    fn a_job_that_needs_the_hardware_threads_too_waits_for_every_core() {
        let mut cores = cores(4);
        cores.widest = 8;
        assert_eq!(choose(vec![queue(0, 6)], 3, &cores), []);
        assert_eq!(choose(vec![queue(0, 6)], 4, &cores), [queue(0, 6)]);
    }
}
