//! The stateless worker. It takes jobs from NATS, runs each in a child process, and reports their
//! bounds and results. It is a part of the `ftsp` binary, with no stable interface of its own.

mod attempt;
mod cache;
mod child;
mod context;
mod cores;
mod death;
mod handle;
mod health;
mod heartbeat;
mod identity;
mod intake;
mod lessons;
mod outbox;
mod process_tree;
mod program_files;
mod roster;
mod self_test;
mod subreaper;
mod supervision;
mod wire;

use std::sync::Arc;
use std::time::Duration;

pub use child::run_jobs;
use context::Context;
pub use context::Options;
pub use cores::{Cores, available_cores};
use ftsp_shared::{Bus, BusError};
pub use identity::build;
pub use process_tree::descendants;
pub use program_files::{find_program, program_version};
pub use subreaper::run_as_subreaper;
use tokio_util::sync::CancellationToken;

/// How long a stopping worker tries to hand its jobs back: under the 30 s that Slurm allows.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(25);

/// Works until `stop` is cancelled, then hands its jobs back. It outlasts any failure of NATS.
pub async fn run(bus: Bus, options: Options, stop: CancellationToken) -> Result<(), BusError> {
    // An outside program runs as the same user, and could otherwise read this process's environment.
    #[cfg(target_os = "linux")]
    if !options.programs.is_empty() {
        nix::sys::prctl::set_dumpable(false).ok();
    }
    let context = Arc::new(Context::new(bus, options, stop));
    let (inbox, answers) = context.bus.inbox().await?;
    let overdue = async {
        context.stop.cancelled().await;
        tokio::time::sleep(SHUTDOWN_TIMEOUT).await;
    };
    // The self-test comes first, so that a sick worker never reports itself healthy or takes a job.
    self_test::examine(&context).await;
    let ftsp_shared::Worker { name, cores, .. } = &context.identity;
    tracing::info!("worker {name} is ready, with {cores} cores");
    tokio::select! {
        result = intake::work(&context) => result?,
        () = self_test::repeat_while_sick(&context) => {}
        () = heartbeat::beat(&context, &inbox) => {}
        () = heartbeat::relay_answers(&context, answers) => {}
        () = overdue => tracing::warn!("could not hand every job back; they will run again"),
    }
    heartbeat::leave(&context, inbox).await;
    Ok(())
}
