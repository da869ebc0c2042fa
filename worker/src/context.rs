//! What the parts of a worker share.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ftsp_model::Lp;
use ftsp_shared::{Bus, Worker, capability};
use parking_lot::Mutex;
use tokio::sync::{Notify, Semaphore};
use tokio_util::sync::CancellationToken;

use crate::cache::InstanceCache;
use crate::cores::Cores;
use crate::handle::Process;
use crate::health::Health;
use crate::identity;
use crate::roster::Roster;

/// How a worker runs.
#[derive(Clone, Debug)]
pub struct Options {
    /// How many solver threads run at once.
    pub cores: Cores,
    /// The time between a job's checkpoints.
    pub checkpoint_interval: Duration,
    /// The most bytes of a certificate. A larger one is dropped.
    pub certificate_limit: usize,
    /// The outside programs that it runs: each name, with the words of its command.
    pub programs: BTreeMap<String, Vec<String>>,
    /// How long it stays with no job, if not for ever.
    pub idle_limit: Option<Duration>,
    /// The one campaign to work for, if not all.
    pub campaign: Option<i32>,
    /// The arguments that make this program call [`run_jobs`](crate::run_jobs).
    pub job_arguments: &'static [&'static str],
}

pub(crate) struct Context {
    pub bus: Bus,
    pub identity: Worker,
    pub options: Options,
    /// The names of its outside programs, and HiGHS if this build has it.
    pub capabilities: Vec<String>,
    pub stop: CancellationToken,
    pub free_cores: Arc<Semaphore>,
    /// Tells the intake that it may be able to start another job.
    pub wake_intake: Notify,
    pub roster: Roster,
    pub health: Health,
    pub instances: InstanceCache,
    /// Children that wait for another job.
    pub spare_processes: Mutex<Vec<Process>>,
    /// When a run of a split job last ended here.
    pub handed_over_at: Mutex<Option<Instant>>,
}

impl Context {
    pub fn new(bus: Bus, options: Options, stop: CancellationToken) -> Self {
        let health = Health::new();
        health.note_cores(options.cores.sharing(1));
        let highs = ftsp_solver::has_lp(Lp::Highs).then(|| capability::HIGHS.into());
        Self {
            capabilities: options.programs.keys().cloned().chain(highs).collect(),
            identity: identity::describe(options.cores.threads, options.campaign),
            free_cores: Arc::new(Semaphore::new(options.cores.threads.into())),
            wake_intake: Notify::new(),
            roster: Roster::default(),
            instances: InstanceCache::default(),
            spare_processes: Mutex::default(),
            handed_over_at: Mutex::default(),
            health,
            bus,
            options,
            stop,
        }
    }
}
