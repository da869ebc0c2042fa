//! How a worker shows that it is alive, and what the coordinator answers. None of it is durable:
//! the next heartbeat makes up for a lost one, and gets the same orders again.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Ticket;

/// How often a worker sends a heartbeat, and so how soon an order reaches a running job.
pub const HEARTBEAT_INTERVAL: Duration = Duration::from_secs(1);

/// A worker process, as it describes itself. Every version of the protocol has these fields, at the
/// start of a heartbeat, so that a worker of another version can be named.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Worker {
    /// A name that no other worker has had.
    pub name: String,
    /// Its machine's name.
    pub host: String,
    /// Its machine's processor.
    pub cpu_model: String,
    /// How many solver threads it runs at most.
    pub cores: u16,
    /// The one campaign that it works for, if not all.
    pub campaign: Option<i32>,
    /// The version of ftsp.
    pub version: String,
    /// The commit that ftsp was built from, if it was built in a git checkout.
    pub commit: Option<String>,
}

impl Worker {
    /// Its version, with the commit if it has one.
    pub fn build(&self) -> String {
        let Self { version, commit, .. } = self;
        commit.as_ref().map_or_else(|| version.clone(), |commit| format!("{version} ({commit})"))
    }
}

/// An attempt that a worker is making.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Held {
    /// The attempt.
    pub ticket: Ticket,
    /// The cost of the last tour shared with it, so that the same one is not sent again.
    pub shared_cost: Option<f64>,
}

/// A sign of life. It renews the lease on each attempt that it lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heartbeat {
    /// The sender.
    pub worker: Worker,
    /// Its attempts.
    pub held: Vec<Held>,
    /// Whether this is its last heartbeat.
    pub leaving: bool,
    /// The threads of the widest job that it takes. One that is wider than its cores runs alone.
    pub widest: u16,
    /// Its [capabilities](crate::capability).
    pub capabilities: Vec<String>,
    /// Its health.
    pub condition: Condition,
    /// The age of the worker, by its own clock.
    pub sent: Duration,
}

/// What a worker says of its own health.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Condition {
    /// Why it takes no jobs, if it is out of service.
    pub trouble: Option<String>,
    /// Warnings that leave it in service.
    pub notes: Vec<String>,
    /// What NATS said, if it has just refused something for lack of storage.
    pub no_room: Option<String>,
}

/// What the coordinator sends to a worker's inbox.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum HeartbeatReply {
    /// An order for one attempt.
    Order(Order),
    /// The acknowledgement that every heartbeat gets.
    Ack(HeartbeatAck),
}

/// The acknowledgement of a heartbeat. It carries what a worker cannot know by itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeartbeatAck {
    /// The `sent` of the heartbeat that this answers.
    pub echo: Duration,
    /// The coordinator's clock, from the Unix epoch.
    pub clock: Duration,
    /// The coordinator's version and commit.
    pub build: String,
    /// Set while the worker is an outlier: it fails jobs which other workers can do.
    pub ejection: Option<Ejection>,
}

/// The coordinator's finding that a worker's failures are its own fault, which takes the worker out
/// of service for a time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ejection {
    /// The worker's latest failed attempt. Each new one starts another suspension.
    pub latest: Ticket,
    /// The finding, for people.
    pub reason: String,
}

/// The coordinator's answer about one attempt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    /// The attempt.
    pub ticket: Ticket,
    /// What to do with it.
    pub action: Action,
}

/// What a worker is to do with an attempt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// Kill it: the ticket is no longer this worker's.
    Abandon,
    /// Stop it, with a checkpoint if its method makes them, and give the job back.
    HandBack,
    /// Split its open nodes into up to this many parts, and hand those over. 0 takes that order back.
    Split(u16),
    /// Pass on the best that is known of its instance.
    Share {
        /// The best tour and its cost, if there is one.
        tour: Option<(Vec<usize>, f64)>,
        /// Whether that tour is proved optimal, so that the run may end.
        proven: bool,
    },
}
