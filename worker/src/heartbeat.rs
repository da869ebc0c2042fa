//! Keeps the worker's leases alive, and passes the coordinator's answers on.

use async_nats::{Subject, Subscriber};
use ftsp_shared::{Action, HEARTBEAT_INTERVAL, Heartbeat, HeartbeatReply, Order, codec};
use futures::StreamExt;
use tokio::time::timeout;

use crate::context::Context;

pub(crate) async fn beat(context: &Context, inbox: &Subject) {
    loop {
        send(context, inbox.clone(), false).await;
        timeout(HEARTBEAT_INTERVAL, context.roster.answer_wanted()).await.ok();
    }
}

/// Takes the worker off the coordinator's list, if NATS is there to say so.
pub(crate) async fn leave(context: &Context, inbox: Subject) {
    timeout(HEARTBEAT_INTERVAL, send(context, inbox, true)).await.ok();
}

async fn send(context: &Context, inbox: Subject, leaving: bool) {
    let heartbeat = Heartbeat {
        worker: context.identity.clone(),
        held: context.roster.held(),
        leaving,
        widest: context.options.cores.widest,
        capabilities: context.capabilities.clone(),
        condition: context.health.condition(),
        sent: context.health.age(),
    };
    if let Err(error) = context.bus.beat(&heartbeat, inbox).await {
        tracing::debug!("a heartbeat was not sent: {error}");
    }
}

pub(crate) async fn relay_answers(context: &Context, mut answers: Subscriber) {
    while let Some(message) = answers.next().await {
        // NATS itself answers, with a status, when no coordinator listens.
        if message.status.is_some() {
            continue;
        }
        match codec::decode(&message.payload) {
            Ok(HeartbeatReply::Order(order)) => context.roster.relay(order),
            Ok(HeartbeatReply::Ack(ack)) => {
                context.health.hear(ack);
                if context.health.falsifies_timings() {
                    for held in context.roster.held() {
                        context
                            .roster
                            .relay(Order { ticket: held.ticket, action: Action::HandBack });
                    }
                }
            }
            Err(error) => tracing::warn!("ignored an order: {error}"),
        }
    }
}
