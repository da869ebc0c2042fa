//! The stateless worker. It takes jobs from NATS, runs each in a child process, and reports their
//! bounds and results. It is a part of the `ftsp` binary, with no stable interface of its own.

mod attempt;
mod cache;
mod child;
mod heartbeat;
mod identity;
mod intake;
mod outbox;
mod process;
mod wire;

use std::sync::Arc;
use std::time::Duration;

pub use child::run_jobs;
use ftsp_shared::{Bus, BusError, Worker};
pub use identity::{available_cores, build};
use parking_lot::Mutex;
use tokio::sync::{Notify, Semaphore};
use tokio_util::sync::CancellationToken;

/// How long a stopping worker tries to hand its jobs back: under the 30 s that Slurm allows.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(25);

/// How a worker runs.
#[derive(Clone, Debug)]
pub struct Options {
    /// How many solver threads run at once, at most [`available_cores`].
    pub threads: u16,
    /// The time between a job's checkpoints.
    pub checkpoint_interval: Duration,
    /// The one campaign to work for, if not all.
    pub campaign: Option<i32>,
    /// The arguments that make this program call [`run_jobs`].
    pub job_arguments: &'static [&'static str],
}

/// What the parts of a worker share.
struct Context {
    bus: Bus,
    identity: Worker,
    options: Options,
    stop: CancellationToken,
    free_cores: Arc<Semaphore>,
    cores_freed: Notify,
    roster: heartbeat::Roster,
    instances: cache::InstanceCache,
    /// Children that wait for another job.
    spare_processes: Mutex<Vec<process::Process>>,
}

/// Works until `stop` is cancelled, then hands its jobs back. It outlasts any failure of NATS.
pub async fn run(bus: Bus, options: Options, stop: CancellationToken) -> Result<(), BusError> {
    let context = Arc::new(Context {
        identity: identity::describe(&options),
        free_cores: Arc::new(Semaphore::new(options.threads.into())),
        cores_freed: Notify::new(),
        roster: Default::default(),
        instances: Default::default(),
        spare_processes: Default::default(),
        bus,
        options,
        stop,
    });
    tracing::info!(
        "worker {} is ready, with {} cores",
        context.identity.name,
        context.identity.cores
    );
    let (inbox, orders) = context.bus.inbox().await?;
    let overdue = async {
        context.stop.cancelled().await;
        tokio::time::sleep(SHUTDOWN_TIMEOUT).await;
    };
    tokio::select! {
        result = intake::work(&context) => result?,
        () = heartbeat::beat(&context, &inbox) => {}
        () = heartbeat::relay_orders(&context, orders) => {}
        () = overdue => tracing::warn!("could not hand every job back; they will run again"),
    }
    heartbeat::leave(&context, inbox).await;
    Ok(())
}
