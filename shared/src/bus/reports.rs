//! The stream of reports, which keeps each until the coordinator has committed it.

use std::time::Duration;

use async_nats::jetstream::ErrorCode;
use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::message::PublishMessage;
use async_nats::jetstream::stream::{ConsumerError, ConsumerErrorKind};

use super::{Bus, BusError, REPORTS_STREAM, REPORTS_SUBJECT, failed};
use crate::{Event, Progress, Report, Stage, Ticket, Worker, codec};

const CONSUMER: &str = "coordinator";

/// Long, because a report delivered again would overtake later ones. A coordinator that fails does
/// not wait for this: the next one reads the stream from its start.
const COMMIT_TIMEOUT: Duration = Duration::from_secs(600);

/// The answer to a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// Nobody had claimed the ticket.
    First,
    /// It had been claimed: the offer was a repeat.
    Repeated,
}

impl Bus {
    /// Announces an attempt. JetStream's de-duplication tells whether it is the ticket's first, with
    /// no need for the coordinator to be up. Where that memory fails, Postgres has the last word.
    pub async fn claim(&self, ticket: Ticket, worker: &Worker) -> Result<Claim, BusError> {
        let (worker, progress) = (worker.clone(), Progress::default());
        let event = Event { ticket, worker, progress, stage: Stage::Running };
        let message = PublishMessage::build().message_id(ticket.to_string());
        let repeated = self.send(message, &Report::Event(Box::new(event))).await?;
        Ok(if repeated { Claim::Repeated } else { Claim::First })
    }

    /// Sends a report, and waits until NATS has stored it.
    pub async fn report(&self, report: &Report) -> Result<(), BusError> {
        self.send(PublishMessage::build(), report).await.map(drop)
    }

    /// A reader of every report not yet acknowledged, in order. It displaces any earlier reader.
    pub async fn reports(&self) -> Result<PullConsumer, BusError> {
        let stream = self.stream(REPORTS_STREAM).await?;
        match stream.delete_consumer(CONSUMER).await {
            Err(error) if !is_missing(&error) => return Err(failed(error)),
            _ => {}
        }
        let config = pull::Config {
            durable_name: Some(CONSUMER.into()),
            ack_wait: COMMIT_TIMEOUT,
            max_ack_pending: -1,
            ..Default::default()
        };
        stream.create_consumer(config).await.map_err(failed)
    }

    /// Returns whether NATS dropped the message as a duplicate.
    async fn send(&self, message: PublishMessage, report: &Report) -> Result<bool, BusError> {
        let message = message.payload(codec::encode(report)?.into());
        let receipt =
            self.jetstream.send_publish(REPORTS_SUBJECT, message).await.map_err(failed)?;
        Ok(receipt.await.map_err(failed)?.duplicate)
    }
}

fn is_missing(error: &ConsumerError) -> bool {
    matches!(error.kind(), ConsumerErrorKind::JetStream(cause)
        if cause.error_code() == ErrorCode::CONSUMER_NOT_FOUND)
}
