//! The coordinator's main loop.
//!
//! A session lasts as long as its connections to Postgres and NATS both hold. It starts by rebuilding
//! NATS from Postgres, so the recovery from any failure is the same: start a new session.

mod attempts;
mod background;
mod backpressure;
mod blocker;
mod certificates;
mod check;
mod checkpoints;
mod dispatch;
mod heartbeats;
mod ingest;
mod instances;
mod leader;
mod offers;
mod outlier_detection;
mod retries;
mod routing;
mod set_aside;
mod split;
mod staging;
mod stall_detection;
mod workers;

use std::time::{Duration, Instant};

use ftsp_shared::{Bus, BusError};
use sqlx::{Connection, PgConnection};
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;

use self::ingest::Pace;
use self::leader::{Leader, RETRY_INTERVAL, STATEMENT_TIMEOUT};
use crate::database::LEASE;
use crate::error::within;
use crate::{Database, Error};

/// A round that takes this long may have missed heartbeats.
const SLOW_ROUND: Duration = Duration::from_secs(5);

/// How long a stopping coordinator may take to store the last reports. NATS keeps any others.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(10);

/// Coordinates until `stop` is cancelled. It outlasts any failure of Postgres or NATS, and stands
/// by while another coordinator is in charge. `build` is its version and commit, for the workers.
pub async fn coordinate(database: &Database, bus: &Bus, build: &str, stop: &CancellationToken) {
    let sessions = async {
        let mut last_failure = String::new();
        while let Err(error) = lead(database, bus, build, stop, &mut last_failure).await
            && !stop.is_cancelled()
        {
            if last_failure != error.to_string() {
                tracing::warn!("{error}; trying again");
                last_failure = error.to_string();
            }
            if matches!(error, Error::Bus(_)) {
                let note = blocker::note(database.pool(), Some(&last_failure));
                within(STATEMENT_TIMEOUT, note).await.ok();
            }
            sleep(RETRY_INTERVAL).await;
        }
    };
    tokio::select! {
        () = sessions => {}
        () = bus.keep_replicas() => {}
        () = async { stop.cancelled().await; sleep(SHUTDOWN_TIMEOUT).await } => {}
    }
    // Nobody would take the note back when its cause ends. Another coordinator writes its own again.
    within(RETRY_INTERVAL, blocker::note(database.pool(), None)).await.ok();
}

async fn lead(
    database: &Database,
    bus: &Bus,
    build: &str,
    stop: &CancellationToken,
    last_failure: &mut String,
) -> Result<(), Error> {
    let mut db = database.dedicated_connection().await?;
    let leader = match stop.run_until_cancelled(Leader::wait_for_lock(database, &mut db)).await {
        Some(outcome) => outcome?,
        None => return Ok(()),
    };
    let mut session = leader.watch(Session::start(database, db, bus, build)).await?;
    tracing::info!("the coordinator is in charge");
    loop {
        let stopping = stop.is_cancelled();
        let caught_up = leader.watch(session.round()).await?;
        last_failure.clear();
        if stopping
            && caught_up
            && within(STATEMENT_TIMEOUT, checkpoints::have_all_arrived(&mut session.db)).await?
        {
            return Ok(session.db.close().await?);
        }
    }
}

struct Session<'a> {
    db: PgConnection,
    bus: &'a Bus,
    /// The count of connections to NATS when the session began.
    connections: u64,
    ingester: ingest::Ingester,
    listener: heartbeats::Listener,
    dispatcher: dispatch::Dispatcher,
    splitter: split::Splitter,
    /// The session has missed no heartbeat since this moment.
    listening_since: Instant,
    stall_detector: stall_detection::StallDetector,
    /// Whether the blocker in Postgres says that NATS is full. `None` until this session writes it.
    recorded_full: Option<bool>,
}

impl<'a> Session<'a> {
    async fn start(
        database: &Database,
        mut db: PgConnection,
        bus: &'a Bus,
        build: &str,
    ) -> Result<Self, Error> {
        let connections = bus.connections();
        bus.prepare().await?;
        let ingester = ingest::Ingester::start(database, bus).await?;
        let listener = heartbeats::Listener::start(bus, build).await?;
        let dispatcher = dispatch::Dispatcher::start(&mut db, bus).await?;
        let listening_since = Instant::now();
        Ok(Self {
            db,
            bus,
            connections,
            ingester,
            listener,
            dispatcher,
            splitter: split::Splitter::start(database),
            listening_since,
            stall_detector: Default::default(),
            recorded_full: None,
        })
    }

    /// Ingests reports, answers heartbeats, expires leases, steers split jobs and offers jobs, once each.
    /// Returns whether every report has been stored.
    ///
    /// The order matters. A worker's claim is in the stream of reports before its offer leaves the
    /// queue. So if a queue was empty and the reports were then stored, a job of that queue that
    /// is still pending is with no worker, and can be offered.
    async fn round(&mut self) -> Result<bool, Error> {
        let began = Instant::now();
        let waiting = self.bus.waiting_subjects().await?;
        let pace = match () {
            () if self.splitter.is_busy() => Pace::Hurried,
            () if self.dispatcher.is_stocked(&waiting) => Pace::Leisurely,
            () => Pace::Usual,
        };
        let caught_up = self.ingester.ingest(&mut self.db, pace).await?;
        if let Some(refusal) = self.listener.answer(&mut self.db, self.bus).await? {
            self.dispatcher.slow_down(refusal);
        }
        if self.bus.connections() != self.connections {
            return Err(BusError::Failed("the connection was interrupted".into()).into());
        }
        let is_slow = || began.elapsed() > SLOW_ROUND;
        if caught_up && !is_slow() {
            let knows_all_workers = self.listening_since.elapsed() > LEASE;
            if knows_all_workers {
                retries::expire_leases(&mut self.db).await?;
                // A stall ends the session. This check comes after a whole lease, so that even a
                // series of such sessions expires the leases of lost workers.
                if self.dispatcher.backpressure.refusal().is_none() {
                    self.stall_detector.check(&mut self.db, &waiting).await?;
                }
            }
            let split_jobs = self.splitter.advance(&mut self.db, knows_all_workers).await?;
            self.dispatcher.dispatch(&mut self.db, self.bus, &waiting, began).await?;
            let others = self.dispatcher.queues_with_jobs();
            for (worker, order) in self.splitter.orders(&mut self.db, &split_jobs, &others).await? {
                self.listener.order(self.bus, &worker, order).await?;
            }
        }
        if is_slow() {
            self.listening_since = Instant::now();
        }
        self.record_full_store().await?;
        Ok(caught_up)
    }

    async fn record_full_store(&mut self) -> Result<(), Error> {
        let refusal = self.dispatcher.backpressure.refusal();
        let cause = refusal.map(|refusal| format!("{refusal}; work goes on once there is room"));
        let was_full = self.recorded_full.replace(cause.is_some());
        match (&cause, was_full) {
            (None, Some(false)) => return Ok(()),
            (None, Some(true)) => tracing::info!("NATS has room again"),
            (Some(cause), None | Some(false)) => tracing::warn!("{cause}"),
            (None, None) | (Some(_), Some(true)) => {}
        }
        blocker::note(&mut self.db, cause.as_deref()).await
    }
}
