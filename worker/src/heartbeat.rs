//! Keeps the worker's leases alive, and passes the coordinator's orders to its attempts.

use std::collections::HashMap;

use async_nats::{Subject, Subscriber};
use ftsp_shared::{Action, HEARTBEAT_INTERVAL, Heartbeat, Held, Order, Ticket, codec};
use futures::StreamExt;
use parking_lot::Mutex;
use tokio::sync::{Notify, mpsc};
use tokio::time::timeout;

use crate::Context;

/// The attempts that this worker is making.
#[derive(Default)]
pub(crate) struct Roster {
    attempts: Mutex<HashMap<Ticket, Entry>>,
    urgent: Notify,
}

struct Entry {
    orders: mpsc::UnboundedSender<Action>,
    shared_cost: Option<f64>,
}

impl Roster {
    /// Lists an attempt in heartbeats from now on, and returns its orders.
    pub fn enter(&self, ticket: Ticket) -> mpsc::UnboundedReceiver<Action> {
        let (orders, receiver) = mpsc::unbounded_channel();
        self.attempts.lock().insert(ticket, Entry { orders, shared_cost: None });
        receiver
    }

    pub fn contains(&self, ticket: Ticket) -> bool {
        self.attempts.lock().contains_key(&ticket)
    }

    pub fn remove(&self, ticket: Ticket) {
        self.attempts.lock().remove(&ticket);
    }

    /// Sends the next heartbeat now, to draw orders.
    pub fn ask_for_orders(&self) {
        self.urgent.notify_one();
    }
}

pub(crate) async fn beat(context: &Context, inbox: &Subject) {
    loop {
        send(context, inbox.clone(), false).await;
        timeout(HEARTBEAT_INTERVAL, context.roster.urgent.notified()).await.ok();
    }
}

/// Takes the worker off the coordinator's list, if NATS is there to say so.
pub(crate) async fn leave(context: &Context, inbox: Subject) {
    timeout(HEARTBEAT_INTERVAL, send(context, inbox, true)).await.ok();
}

async fn send(context: &Context, inbox: Subject, leaving: bool) {
    let held = (context.roster.attempts.lock().iter())
        .map(|(&ticket, entry)| Held { ticket, shared_cost: entry.shared_cost })
        .collect();
    let heartbeat = Heartbeat { worker: context.identity.clone(), held, leaving };
    if let Err(error) = context.bus.beat(&heartbeat, inbox).await {
        tracing::debug!("a heartbeat was not sent: {error}");
    }
}

pub(crate) async fn relay_orders(context: &Context, mut orders: Subscriber) {
    while let Some(message) = orders.next().await {
        // NATS itself answers, with a status, when no coordinator listens.
        if message.status.is_some() {
            continue;
        }
        match codec::decode(&message.payload) {
            Ok(order) => relay(&context.roster, order),
            Err(error) => tracing::warn!("ignored an order: {error}"),
        }
    }
}

fn relay(roster: &Roster, Order { ticket, action }: Order) {
    if let Some(entry) = roster.attempts.lock().get_mut(&ticket) {
        if let Action::Share { tour: Some((_, cost)), .. } = action {
            entry.shared_cost = Some(cost);
        }
        entry.orders.send(action).ok();
    }
}
