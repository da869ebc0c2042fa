//! What workers tell the coordinator, on a durable stream.

use ftsp_model::Statistics;
use serde::{Deserialize, Serialize};

use crate::{ProgramRun, Progress, Ticket, Worker};

/// A message on the stream of reports.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Report {
    /// News of an attempt.
    Event(Box<Event>),
    /// A worker took a message off a queue and could not use it.
    Unusable {
        /// Where the message was.
        subject: String,
        /// What was wrong with it.
        reason: String,
    },
}

/// News of an attempt. The first to arrive, of whatever stage, claims the ticket for its worker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    /// The attempt.
    pub ticket: Ticket,
    /// Who is making it.
    pub worker: Worker,
    /// The bounds since the last event.
    pub progress: Progress,
    /// How far it has come.
    pub stage: Stage,
}

/// How far an attempt has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    /// It goes on.
    Running,
    /// It has put a checkpoint in the store.
    Checkpointed {
        /// The checkpoint's key.
        key: String,
        /// The job's running time that the checkpoint covers.
        seconds: f64,
    },
    /// It is over.
    Ended(Ending),
}

/// How an attempt ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    /// With a result, whose tour is in the event's progress.
    Finished(Box<Measurements>),
    /// With a share of a split job done. The lower bound and the proof speak of the tours that are
    /// in none of the new parts. The key is that of the [`Handover`](crate::Handover), unless it is empty.
    HandedOver(Box<Measurements>, Option<String>),
    /// Early, through no fault of the job.
    HandedBack,
    /// In a failure, for this reason.
    Failed(Blame, String),
}

/// Whose fault a failure is, as far as the worker can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Blame {
    /// The job's: it would fail anywhere, as when it passes its memory limit.
    Job,
    /// The job's or the machine's: the solver died or hung, on a machine that seems sound.
    Unknown,
    /// The machine's.
    Machine,
    /// Neither's: NATS lacked the job's data, or was down.
    Cluster,
    /// The instance's: it is proved to have no tour, or the method cannot take it. No other attempt
    /// can end differently.
    Instance,
}

/// A result, apart from its tour. Times include those of the attempts that it continues.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measurements {
    /// The run's last lower bound.
    pub lower_bound: Option<f64>,
    /// Whether the run proved its tour. With real costs the bound then stays just below its cost.
    pub proved: bool,
    /// Wall-clock time.
    pub seconds: f64,
    /// When the tour was found.
    pub seconds_to_best: f64,
    /// Processor time, over all threads.
    pub cpu_seconds: f64,
    /// The most memory that the run held, in bytes.
    pub peak_memory: u64,
    /// Whether the run continued from a checkpoint.
    pub resumed: bool,
    /// Whether any of it ran on a worker with more solver threads than whole cores.
    pub shared_cores: bool,
    /// How the search went.
    pub statistics: Statistics,
    /// What became of its certificate, if it was to write one.
    pub certificate: Option<Certificate>,
    /// What ran and what it said, if it was an external program.
    pub program: Option<ProgramRun>,
}

/// What became of a run's certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Certificate {
    /// It is in the store, under this key.
    Stored(String),
    /// It was given up, for this reason.
    Dropped(String),
}
