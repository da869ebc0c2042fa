//! Whether a worker is fit to take jobs, and what it says of itself.
//!
//! Three things put it out of service: a self-test that fails, a clock that runs at the wrong rate,
//! and ejection by the coordinator, for failing jobs which other workers can do.

mod clock;
mod suspension;

use std::time::{Duration, Instant, SystemTime};

use ftsp_shared::{BusError, Condition, HeartbeatAck, codec};
use parking_lot::Mutex;
use tokio::sync::Notify;

use self::clock::{Clock, Reading};
use self::suspension::Suspension;
use crate::identity::{build, is_replaced};

/// How long heartbeats report that NATS was full. A refused write is retried more often than this.
const NO_ROOM_MEMORY: Duration = Duration::from_secs(3);

pub(crate) struct Health {
    born: Instant,
    state: Mutex<State>,
    answered: Notify,
}

#[derive(Default)]
struct State {
    /// Why the last self-test failed.
    fault: Option<String>,
    suspension: Suspension,
    clock: Clock,
    /// The number of [`Hold`]s.
    holds: usize,
    shared_cores: Option<String>,
    /// How the coordinator differs from this build.
    mismatch: Option<String>,
    no_room: Option<(Instant, String)>,
    /// The condition that was last logged.
    logged: Condition,
}

impl State {
    fn trouble(&self) -> Option<&str> {
        self.fault.as_deref().or(self.clock.fault()).or(self.suspension.reason(Instant::now()))
    }
}

/// Keeps the worker from starting jobs, until it is dropped.
pub(crate) struct Hold<'a>(&'a Health);

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        self.0.state.lock().holds -= 1;
    }
}

impl Health {
    pub fn new() -> Self {
        Self { born: Instant::now(), state: Mutex::default(), answered: Notify::new() }
    }

    pub fn age(&self) -> Duration {
        self.born.elapsed()
    }

    pub fn may_start_a_job(&self) -> bool {
        let state = self.state.lock();
        state.holds == 0 && state.trouble().is_none()
    }

    pub fn hold(&self) -> Hold<'_> {
        self.state.lock().holds += 1;
        Hold(self)
    }

    pub fn is_sick(&self) -> bool {
        self.state.lock().fault.is_some()
    }

    pub fn set_fault(&self, fault: Option<String>) {
        self.state.lock().fault = fault;
    }

    /// Whether it has been ejected, and has finished no job since.
    pub fn is_on_probation(&self) -> bool {
        self.state.lock().suspension.is_on_probation()
    }

    pub fn finished_a_job(&self) {
        self.state.lock().suspension.end_probation();
    }

    pub fn falsifies_timings(&self) -> bool {
        self.state.lock().clock.fault().is_some()
    }

    pub fn note_cores(&self, sharing: Option<String>) {
        if sharing.is_some() {
            self.state.lock().shared_cores = sharing;
        }
    }

    /// Remembers that jobs are on offer in another version of the protocol.
    pub fn note_protocol(&self, version: u8) {
        self.state.lock().mismatch = Some(format!(
            "it speaks version {} of the protocol and the jobs are in {version}: \
             run the same ftsp everywhere",
            codec::VERSION
        ));
    }

    /// Remembers that NATS is full, which only the coordinator can mend.
    pub fn note_refusal(&self, error: &BusError) {
        if matches!(error, BusError::Full(_)) {
            self.state.lock().no_room = Some((Instant::now(), error.to_string()));
        }
    }

    pub fn hear(&self, HeartbeatAck { echo, clock, build: theirs, ejection }: HeartbeatAck) {
        let ours = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut state = self.state.lock();
        state.clock.compare(Reading { asked: echo, answered: self.age(), theirs: clock }, ours);
        state.suspension.hear(ejection, Instant::now());
        state.mismatch = (theirs != build())
            .then(|| format!("it is ftsp {}, and the coordinator {theirs}", build()));
        self.answered.notify_waiters();
    }

    /// Waits for the coordinator's next answer.
    pub async fn answered(&self) {
        self.answered.notified().await;
    }

    /// What a heartbeat says. Whatever is new in it goes to the log too.
    pub fn condition(&self) -> Condition {
        let replaced = is_replaced().then(|| "its binary was replaced: it runs the old one".into());
        let mut state = self.state.lock();
        let notes =
            [state.mismatch.clone(), replaced, state.clock.note(), state.shared_cores.clone()];
        let no_room = state.no_room.clone().filter(|(at, _)| at.elapsed() < NO_ROOM_MEMORY);
        let condition = Condition {
            trouble: state.trouble().map(Into::into),
            notes: notes.into_iter().flatten().collect(),
            no_room: no_room.map(|(_, refusal)| refusal),
        };
        log_change(&std::mem::replace(&mut state.logged, condition.clone()), &condition);
        condition
    }
}

fn log_change(before: &Condition, now: &Condition) {
    match &now.trouble {
        _ if now.trouble == before.trouble => {}
        Some(trouble) => tracing::warn!("this worker is out of service: {trouble}"),
        None => tracing::info!("this worker is back in service"),
    }
    for note in now.notes.iter().filter(|note| !before.notes.contains(note)) {
        tracing::warn!("this worker goes on, but {note}");
    }
    if let (None, Some(refusal)) = (&before.no_room, &now.no_room) {
        tracing::warn!("{refusal}; results wait in this worker");
    }
}
