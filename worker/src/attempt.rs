//! One attempt at one job, from its claim to its last report.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ftsp_shared::{Action, Blame, BusError, Ending, HEARTBEAT_INTERVAL, Job, Progress};
use tokio::sync::OwnedSemaphorePermit;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::{sleep, timeout};

use crate::context::Context;
use crate::outbox::Outbox;
use crate::self_test;
use crate::supervision::{Input, supervise};

/// How long a job that shares bounds waits for the best known tour. If the coordinator is down, the
/// job starts without that tour.
const FIRST_ORDER_TIMEOUT: Duration = Duration::from_secs(3);

/// The pause before a job that lacks its data is given up, so that it does not spin.
const MISSING_DATA_PAUSE: Duration = Duration::from_secs(1);

pub(crate) async fn make(
    context: Arc<Context>,
    job: Job,
    cores: OwnedSemaphorePermit,
    orders: UnboundedReceiver<Action>,
) {
    let ticket = job.ticket;
    tracing::debug!("attempt {ticket} starts");
    let outbox = Outbox::default();
    let work = async {
        let (progress, mut ending) = run(&context, job, orders, &outbox).await;
        let mut hold = None;
        match &mut ending {
            Ending::Finished(_) => context.health.finished_a_job(),
            Ending::HandedOver(..) => {
                context.health.finished_a_job();
                *context.handed_over_at.lock() = Some(Instant::now());
            }
            Ending::HandedBack => {}
            Ending::Failed(blame, reason) => {
                tracing::warn!("a job failed: {reason}");
                if matches!(blame, Blame::Unknown | Blame::Machine) {
                    hold = Some(context.health.hold());
                    self_test::examine(&context).await;
                    if context.health.is_sick() || context.health.is_on_probation() {
                        *blame = Blame::Machine;
                    }
                }
            }
        }
        outbox.close(progress, ending);
        drop(cores);
        context.wake_intake.notify_one();
        hold
    };
    let (hold, ()) = tokio::join!(work, outbox.deliver(&context, ticket));
    context.roster.remove(ticket);
    if hold.is_some() {
        await_verdict(&context).await;
        drop(hold);
        context.wake_intake.notify_one();
    }
}

/// Gives the coordinator time to decide whether this failure ejects the worker. Its first reply may
/// be sent before it has read the report.
async fn await_verdict(context: &Context) {
    for _ in 0..2 {
        context.roster.ask_for_answer();
        timeout(HEARTBEAT_INTERVAL, context.health.answered()).await.ok();
    }
}

async fn run(
    context: &Context,
    job: Job,
    mut orders: UnboundedReceiver<Action>,
    outbox: &Outbox,
) -> (Progress, Ending) {
    let mut input = match fetch(context, job).await {
        Ok(input) => input,
        Err(failure) => {
            sleep(MISSING_DATA_PAUSE).await;
            return (Progress::default(), failure);
        }
    };
    if input.start.job.is_part() {
        // Another part may have found a better tour since this one was split off.
        context.roster.ask_for_answer();
    } else if input.start.job.share_bounds {
        context.roster.ask_for_answer();
        input.start.first_order = timeout(FIRST_ORDER_TIMEOUT, orders.recv()).await.ok().flatten();
    }
    supervise(context, input, orders, outbox).await
}

/// Gets the job's instance and checkpoint. The coordinator stores again what is missing.
async fn fetch(context: &Context, job: Job) -> Result<Input, Ending> {
    let instance = context.instances.get(&context.bus, &job.instance).await;
    let instance = found(context, "instance", instance).await?;
    let mut input = Input::new(context, job, instance);
    if let Some(key) = &input.start.job.checkpoint {
        let checkpoint = async { context.bus.store().await?.get(key).await }.await;
        input.checkpoint = found(context, "checkpoint", checkpoint).await?;
    }
    Ok(input)
}

async fn found<T>(
    context: &Context,
    what: &str,
    fetched: Result<Option<T>, BusError>,
) -> Result<T, Ending> {
    let (blame, cause) = match fetched {
        Ok(Some(data)) => return Ok(data),
        Ok(None) => (Blame::Cluster, "it is missing from NATS, or damaged".into()),
        // If NATS answers other requests, it is not down, and is refusing this worker access.
        Err(error) => match context.bus.waiting_subjects().await {
            Ok(_) => (Blame::Machine, error.to_string()),
            Err(_) => (Blame::Cluster, error.to_string()),
        },
    };
    Err(Ending::Failed(blame, format!("its {what} could not be fetched: {cause}")))
}
