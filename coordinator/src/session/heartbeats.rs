//! Renews the leases that heartbeats list, and answers them.

use std::collections::HashMap;
use std::time::{Duration, Instant, SystemTime};

use async_nats::{Subject, Subscriber};
use ftsp_shared::codec::{self, CodecError};
use ftsp_shared::{
    Action, Bus, BusError, Condition, Heartbeat, HeartbeatAck, HeartbeatReply, Held, Order,
};
use futures::{FutureExt, StreamExt};
use sqlx::PgConnection;

use super::set_aside::{printable, set_aside};
use super::{attempts, outlier_detection, split, workers};
use crate::Error;
use crate::database::{LEASE, begin_change};

pub struct Listener {
    heartbeats: Subscriber,
    /// The coordinator's version and commit.
    build: String,
    /// Where each worker takes orders, and when it was last heard.
    inboxes: HashMap<String, (Subject, Instant)>,
}

/// What the database says of a live attempt.
#[derive(sqlx::FromRow)]
struct Lease {
    ticket: i64,
    worker: String,
    instance: String,
    paused: bool,
    share_bounds: bool,
    /// The split job that it is a part of, and the cost of that job's best tour.
    whole: Option<i64>,
    whole_cost: Option<f64>,
}

impl Listener {
    pub async fn start(bus: &Bus, build: &str) -> Result<Self, Error> {
        Ok(Self {
            heartbeats: bus.heartbeats().await?,
            build: build.into(),
            inboxes: HashMap::new(),
        })
    }

    /// Sends an order now, without waiting for a heartbeat to answer. It may be lost.
    pub async fn order(&self, bus: &Bus, worker: &str, order: Order) -> Result<(), Error> {
        let Some((inbox, _)) = self.inboxes.get(worker) else { return Ok(()) };
        match bus.answer(inbox.clone(), &HeartbeatReply::Order(order)).await {
            Err(BusError::Codec(_)) => Ok(()),
            outcome => Ok(outcome?),
        }
    }

    /// Stores and answers the heartbeats that have arrived. If one reports that NATS is full, this
    /// returns NATS's refusal.
    pub async fn answer(
        &mut self,
        db: &mut PgConnection,
        bus: &Bus,
    ) -> Result<Option<String>, Error> {
        let beats = self.latest(db).await?;
        if beats.is_empty() {
            return Ok(None);
        }
        let mut change = begin_change(db).await?;
        workers::register(&mut change, &Vec::from_iter(beats.values().map(|(beat, _)| beat)))
            .await?;
        let mut leases = renew(&mut change, &beats).await?;
        if claim_unleased(&mut change, &beats, &leases).await? {
            leases = renew(&mut change, &beats).await?;
        }
        change.commit().await?;

        let mut ejections =
            outlier_detection::ejections(db, &Vec::from_iter(beats.keys().cloned())).await?;
        self.inboxes.retain(|_, (_, heard)| heard.elapsed() < LEASE);
        for (name, (heartbeat, inbox)) in &beats {
            let Some(inbox) = inbox else { continue };
            self.inboxes.insert(name.clone(), (inbox.clone(), Instant::now()));
            let mut answers = vec![HeartbeatReply::Ack(HeartbeatAck {
                echo: heartbeat.sent,
                clock: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
                build: self.build.clone(),
                ejection: ejections.remove(name),
            })];
            for held in &heartbeat.held {
                let lease = leases.get(&held.ticket.0).filter(|lease| lease.worker == *name);
                let order = |action| HeartbeatReply::Order(Order { ticket: held.ticket, action });
                answers.extend(decide(db, held, lease).await?.map(order));
            }
            for answer in answers {
                match bus.answer(inbox.clone(), &answer).await {
                    Err(BusError::Codec(error)) => set_aside(db, name, &error.to_string()).await?,
                    outcome => outcome?,
                }
            }
        }
        Ok(beats.into_values().find_map(|(beat, _)| beat.condition.no_room))
    }

    async fn latest(&mut self, db: &mut PgConnection) -> Result<Beats, Error> {
        let mut beats = Beats::new();
        // Without `unconstrained`, tokio's cooperative scheduling would make the subscription look empty.
        while let Some(Some(message)) =
            tokio::task::unconstrained(self.heartbeats.next()).now_or_never()
        {
            let beat = match codec::decode::<Heartbeat>(&message.payload) {
                Ok(beat) => Ok((beat, message.reply)),
                Err(error) => read_other_version(&message.payload, error).map(|beat| (beat, None)),
            };
            match beat {
                Ok(beat) => drop(beats.insert(printable(&beat.0.worker.name), beat)),
                Err(error) => set_aside(db, &message.subject, &error.to_string()).await?,
            }
        }
        Ok(beats)
    }
}

/// Each worker's latest heartbeat, and where to answer it.
type Beats = HashMap<String, (Heartbeat, Option<Subject>)>;

/// The heartbeat of a worker that speaks another version of the protocol, as far as it can be read.
fn read_other_version(bytes: &[u8], error: CodecError) -> Result<Heartbeat, CodecError> {
    let (CodecError::OtherVersion(theirs), Some(worker)) = (&error, codec::decode_start(bytes))
    else {
        return Err(error);
    };
    let trouble = format!(
        "it speaks version {theirs} of the protocol, and the coordinator {}: run the same ftsp everywhere",
        codec::VERSION
    );
    let condition = Condition { trouble: Some(trouble), ..Condition::default() };
    Ok(Heartbeat {
        worker,
        held: Vec::new(),
        leaving: false,
        widest: 0,
        capabilities: Vec::new(),
        condition,
        sent: Duration::ZERO,
    })
}

async fn renew(db: &mut PgConnection, beats: &Beats) -> Result<HashMap<i64, Lease>, Error> {
    let held = beats
        .iter()
        .flat_map(|(name, (beat, _))| beat.held.iter().map(|h| (h.ticket.0, name.clone())));
    let (tickets, workers): (Vec<i64>, Vec<String>) = held.unzip();
    let renew = sqlx::query_as::<_, Lease>(
        "UPDATE attempts SET heard_at = clock_timestamp()
         FROM unnest($1, $2) AS held (ticket, worker), named_jobs
         WHERE (attempts.ticket, attempts.worker) = (held.ticket, held.worker) AND ending IS NULL
             AND named_jobs.id = attempts.job
         RETURNING held.ticket, held.worker, instance, paused, share_bounds, whole,
             (SELECT cost::float8 FROM splits WHERE job = whole) AS whole_cost",
    );
    let leases = renew.bind(tickets).bind(workers).fetch_all(db).await?;
    Ok(leases.into_iter().map(|lease| (lease.ticket, lease)).collect())
}

/// Lets a heartbeat stand in for a claim that is still on its way, or that NATS has lost. Returns
/// whether any did.
async fn claim_unleased(
    db: &mut PgConnection,
    beats: &Beats,
    leases: &HashMap<i64, Lease>,
) -> Result<bool, Error> {
    let mut claimed = false;
    for (heartbeat, _) in beats.values() {
        for held in heartbeat.held.iter().filter(|held| !leases.contains_key(&held.ticket.0)) {
            let attempt =
                attempts::find_or_claim(db, held.ticket, &heartbeat.worker, Duration::ZERO).await?;
            claimed |= attempt.is_some_and(|attempt| attempt.is_live);
        }
    }
    Ok(claimed)
}

async fn decide(
    db: &mut PgConnection,
    held: &Held,
    lease: Option<&Lease>,
) -> Result<Option<Action>, Error> {
    match lease {
        None => Ok(Some(Action::Abandon)),
        Some(Lease { paused: true, .. }) => Ok(Some(Action::HandBack)),
        Some(&Lease { whole: Some(_), whole_cost, .. }) if whole_cost == held.shared_cost => {
            Ok(None)
        }
        Some(&Lease { whole: Some(whole), .. }) => split::best_tour(db, whole).await,
        Some(Lease { share_bounds: true, instance, .. }) => {
            share(db, held, instance).await.map(Some)
        }
        Some(_) => Ok(None),
    }
}

async fn share(db: &mut PgConnection, held: &Held, instance: &str) -> Result<Action, Error> {
    let best = sqlx::query_as(
        "SELECT CASE WHEN (cost < $2) IS NOT FALSE THEN tour END, cost, proven_optimal
         FROM best_known WHERE instance = $1",
    );
    let (tour, cost, proven): (Option<Vec<i32>>, Option<f64>, bool) =
        best.bind(instance).bind(held.shared_cost).fetch_one(db).await?;
    let tour = tour.map(|nodes| nodes.into_iter().map(|node| node as usize).collect());
    Ok(Action::Share { tour: tour.zip(cost), proven })
}
