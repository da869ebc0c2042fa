//! Renews the leases that heartbeats list, and answers them with orders.

use std::collections::HashMap;

use async_nats::{Subject, Subscriber};
use ftsp_shared::{Action, Bus, BusError, Heartbeat, Held, Order, codec};
use futures::{FutureExt, StreamExt};
use sqlx::PgConnection;

use super::attempts;
use super::set_aside::{printable, set_aside};
use crate::Error;
use crate::database::begin_change;

pub struct Listener(Subscriber);

/// What the database says of a live attempt.
#[derive(sqlx::FromRow)]
struct Lease {
    ticket: i64,
    worker: String,
    instance: String,
    paused: bool,
    share_bounds: bool,
}

impl Listener {
    pub async fn start(bus: &Bus) -> Result<Self, Error> {
        Ok(Self(bus.heartbeats().await?))
    }

    /// Deals with the heartbeats that have arrived.
    pub async fn answer(&mut self, db: &mut PgConnection, bus: &Bus) -> Result<(), Error> {
        let beats = self.latest(db).await?;
        if beats.is_empty() {
            return Ok(());
        }
        let mut change = begin_change(db).await?;
        register(&mut change, &beats).await?;
        let mut leases = renew(&mut change, &beats).await?;
        if claim_unleased(&mut change, &beats, &leases).await? {
            leases = renew(&mut change, &beats).await?;
        }
        change.commit().await?;

        for (name, (heartbeat, inbox)) in &beats {
            for held in &heartbeat.held {
                let lease = leases.get(&held.ticket.0).filter(|lease| lease.worker == *name);
                if let (Some(action), Some(inbox)) = (decide(db, held, lease).await?, inbox) {
                    match bus.order(inbox.clone(), &Order { ticket: held.ticket, action }).await {
                        Err(BusError::Codec(error)) => {
                            set_aside(db, name, &error.to_string()).await?
                        }
                        outcome => outcome?,
                    }
                }
            }
        }
        Ok(())
    }

    async fn latest(&mut self, db: &mut PgConnection) -> Result<Beats, Error> {
        let mut beats = Beats::new();
        // Unconstrained, or tokio would feign an empty subscription to make this task yield.
        while let Some(Some(message)) = tokio::task::unconstrained(self.0.next()).now_or_never() {
            match codec::decode::<Heartbeat>(&message.payload) {
                Ok(beat) => drop(beats.insert(printable(&beat.worker.name), (beat, message.reply))),
                Err(error) => set_aside(db, &message.subject, &error.to_string()).await?,
            }
        }
        Ok(beats)
    }
}

/// Each worker's latest heartbeat, and where to answer it.
type Beats = HashMap<String, (Heartbeat, Option<Subject>)>;

async fn register(db: &mut PgConnection, beats: &Beats) -> Result<(), Error> {
    let each = || beats.values().map(|(heartbeat, _)| heartbeat);
    sqlx::query(
        "WITH beats AS (
             SELECT * FROM unnest($1, $2, $3, $4, $5, $6)
                 AS beats (name, cpu_model, cores, campaign, version, leaving)),
         departed AS (DELETE FROM workers WHERE name IN (SELECT name FROM beats WHERE leaving))
         INSERT INTO workers (name, cpu_model, cores, campaign, version)
         SELECT name, cpu_model, cores, campaign, version FROM beats WHERE NOT leaving
         ON CONFLICT (name) DO UPDATE SET heard_at = now()",
    )
    .bind(Vec::from_iter(beats.keys().cloned()))
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.worker.cpu_model))))
    .bind(Vec::from_iter(each().map(|beat| i32::from(beat.worker.cores))))
    .bind(Vec::from_iter(each().map(|beat| beat.worker.campaign)))
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.worker.version))))
    .bind(Vec::from_iter(each().map(|beat| beat.leaving)))
    .execute(db)
    .await?;
    Ok(())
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
         RETURNING held.ticket, held.worker, instance, paused, share_bounds",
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
            let attempt = attempts::find_or_claim(db, held.ticket, &heartbeat.worker).await?;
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
