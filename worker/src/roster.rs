//! The attempts that a worker is making, and the way of the coordinator's orders to each.

use std::collections::HashMap;

use ftsp_shared::{Action, Held, Order, Ticket};
use parking_lot::Mutex;
use tokio::sync::{Notify, mpsc};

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

    pub fn held(&self) -> Vec<Held> {
        let held = |(&ticket, entry): (_, &Entry)| Held { ticket, shared_cost: entry.shared_cost };
        self.attempts.lock().iter().map(held).collect()
    }

    pub fn relay(&self, Order { ticket, action }: Order) {
        if let Some(entry) = self.attempts.lock().get_mut(&ticket) {
            if let Action::Share { tour: Some((_, cost)), .. } = action {
                entry.shared_cost = Some(cost);
            }
            entry.orders.send(action).ok();
        }
    }

    /// Has the next heartbeat sent now, to draw an answer.
    pub fn ask_for_answer(&self) {
        self.urgent.notify_one();
    }

    pub async fn answer_wanted(&self) {
        self.urgent.notified().await;
    }
}
