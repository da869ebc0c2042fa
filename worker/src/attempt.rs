//! One attempt at one job, from its claim to its last report.

use std::sync::Arc;
use std::time::Duration;

use ftsp_shared::{Action, BusError, Ending, Job, Progress};
use tokio::sync::OwnedSemaphorePermit;
use tokio::sync::mpsc::UnboundedReceiver;

use crate::outbox::Outbox;
use crate::wire::Start;
use crate::{Context, process};

/// How long a job that shares bounds waits for the best known tour. With the coordinator down, it
/// starts without.
const FIRST_ORDER_TIMEOUT: Duration = Duration::from_secs(3);

/// The pause before a job that lacks its data is handed back, so that it does not spin.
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
        let (progress, ending) = run(&context, job, orders, &outbox).await;
        if let Ending::Failed(reason) = &ending {
            tracing::warn!("a job failed: {reason}");
        }
        outbox.close(progress, ending);
        drop(cores);
        context.cores_freed.notify_one();
    };
    tokio::join!(work, outbox.deliver(&context, ticket));
    context.roster.remove(ticket);
}

async fn run(
    context: &Context,
    job: Job,
    mut orders: UnboundedReceiver<Action>,
    outbox: &Outbox,
) -> (Progress, Ending) {
    let Ok(Some((instance, checkpoint))) = fetch(context, &job).await else {
        // The coordinator stores the data again before it offers the job again.
        tracing::warn!("the data of a job is not in NATS; handing the job back");
        tokio::time::sleep(MISSING_DATA_PAUSE).await;
        return (Progress::default(), Ending::HandedBack);
    };
    let mut first_order = None;
    if job.share_bounds {
        context.roster.ask_for_orders();
        first_order = tokio::time::timeout(FIRST_ORDER_TIMEOUT, orders.recv()).await.ok().flatten();
    }
    let start =
        Start { job, first_order, checkpoint_interval: context.options.checkpoint_interval };
    let input = process::Input { start, instance, checkpoint };
    process::supervise(context, input, orders, outbox).await
}

/// The job's instance and its checkpoint, which is empty if it has none.
async fn fetch(context: &Context, job: &Job) -> Result<Option<(Arc<Vec<u8>>, Vec<u8>)>, BusError> {
    let instance = context.instances.get(&context.bus, &job.instance).await?;
    let checkpoint = match &job.checkpoint {
        Some(key) => context.bus.store().await?.get(key).await?,
        None => Some(Vec::new()),
    };
    Ok(instance.zip(checkpoint))
}
