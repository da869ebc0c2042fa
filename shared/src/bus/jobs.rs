//! The stream of jobs. A message on it is only an offer: it may be dropped or repeated at any time.

use std::time::Duration;

use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::{self, stream::Stream};
use futures::{StreamExt, TryStreamExt};

use super::{Bus, BusError, JOBS_STREAM, failed};
use crate::{Job, Queue, codec};

/// A worker acknowledges an offer as soon as it has claimed it, so one left this long is offered
/// to another. How long a job may run is a matter of heartbeats, not of this.
const CLAIM_TIMEOUT: Duration = Duration::from_secs(5);

/// A pull does not survive a restart of the server, and nothing else would end the wait for it.
const PULL_TIMEOUT: Duration = Duration::from_secs(5);

/// How many offers are sent before their receipts are awaited.
const OFFERS_IN_FLIGHT: usize = 500;

impl Bus {
    /// The subjects that have messages waiting. They should be those of [`Queue`]s.
    pub async fn waiting_subjects(&self) -> Result<Vec<String>, BusError> {
        let subjects = self.jobs().await?.info_with_subjects(">").await.map_err(failed)?;
        subjects.map_ok(|(subject, _)| subject).try_collect().await.map_err(failed)
    }

    /// Lets workers take jobs from a queue.
    pub async fn open_queue(&self, queue: &Queue) -> Result<(), BusError> {
        let config = pull::Config {
            durable_name: Some(queue.consumer()),
            filter_subject: queue.subject(),
            ack_wait: CLAIM_TIMEOUT,
            ..Default::default()
        };
        self.jobs().await?.create_consumer(config).await.map(drop).map_err(failed)
    }

    /// Undoes [`Self::open_queue`].
    pub async fn close_queue(&self, queue: &Queue) -> Result<(), BusError> {
        self.jobs().await?.delete_consumer(&queue.consumer()).await.map(drop).map_err(failed)
    }

    /// Drops the messages that wait on a subject.
    pub async fn withdraw(&self, subject: &str) -> Result<(), BusError> {
        self.jobs().await?.purge().filter(subject).await.map(drop).map_err(failed)
    }

    /// Closes every queue and drops every offer. A new stream is rid of any fault in the old one.
    pub async fn withdraw_all(&self) -> Result<(), BusError> {
        self.jetstream.delete_stream(JOBS_STREAM).await.map_err(failed)?;
        self.prepare().await
    }

    /// Puts jobs on a queue, in order.
    pub async fn offer(&self, queue: &Queue, jobs: &[Job]) -> Result<(), BusError> {
        for group in jobs.chunks(OFFERS_IN_FLIGHT) {
            let mut receipts = Vec::new();
            for job in group {
                let receipt = self.jetstream.publish(queue.subject(), codec::encode(job)?.into());
                receipts.push(receipt.await.map_err(failed)?);
            }
            for receipt in receipts {
                receipt.await.map_err(failed)?;
            }
            self.announce_jobs().await?;
        }
        Ok(())
    }

    /// Takes one offer, if there is one. Never more: a prefetched job would wait behind a long one
    /// while other workers stand idle.
    pub async fn take(&self, queue: &Queue) -> Result<Option<jetstream::Message>, BusError> {
        let consumer: PullConsumer =
            self.jobs().await?.get_consumer(&queue.consumer()).await.map_err(failed)?;
        let mut batch = consumer.fetch().max_messages(1).messages().await.map_err(failed)?;
        let offer = tokio::time::timeout(PULL_TIMEOUT, batch.next()).await.map_err(failed)?;
        offer.transpose().map_err(failed)
    }

    async fn jobs(&self) -> Result<Stream<()>, BusError> {
        self.stream(JOBS_STREAM).await
    }
}
