//! Making the streams, and keeping them on several servers of a cluster.

use std::time::Duration;

use async_nats::jetstream::ErrorCode;
use async_nats::jetstream::context::{CreateStreamErrorKind, GetStreamErrorKind};
use async_nats::jetstream::stream::{Config, Info, RetentionPolicy};

use super::{Bus, BusError, JOBS_STREAM, REPORTS_STREAM, REPORTS_SUBJECT, failed};
use super::{STORE_PREFIX, STORE_STREAM};
use crate::queue;

/// The copies of each stream in a cluster: the fewest that outlast the loss of a server. A durable
/// consumer has as many as its stream.
pub const REPLICAS: usize = 3;

/// How often the coordinator looks whether a stream lacks copies that it can now have.
const REPLICATION_INTERVAL: Duration = Duration::from_secs(10);

/// Objects expire, so that none is left behind for ever. Those still needed are stored again.
const OBJECT_LIFETIME: Duration = Duration::from_secs(7 * 24 * 3600);

impl Bus {
    /// Creates the streams and the store, where they are missing.
    pub async fn prepare(&self) -> Result<(), BusError> {
        for config in streams() {
            match self.find(&config.name).await? {
                Some(stream) => self.replicate(stream).await,
                None => self.create(config).await?,
            }
        }
        Ok(())
    }

    /// Gives their copies to streams that were made while a server was down. It never returns.
    pub async fn keep_replicas(&self) {
        loop {
            tokio::time::sleep(REPLICATION_INTERVAL).await;
            if self.is_clustered() {
                for config in streams() {
                    if let Ok(Some(stream)) = self.find(&config.name).await {
                        self.replicate(stream).await;
                    }
                }
            }
        }
    }

    pub(super) async fn find(&self, name: &str) -> Result<Option<Info>, BusError> {
        match self.jetstream.get_stream(name).await {
            Ok(stream) => Ok(Some(stream.cached_info().clone())),
            Err(error) => match error.kind() {
                GetStreamErrorKind::JetStream(cause)
                    if cause.error_code() == ErrorCode::STREAM_NOT_FOUND =>
                {
                    Ok(None)
                }
                _ => Err(failed(error)),
            },
        }
    }

    /// A cluster may be too small for the copies, and older servers place none on one that is down.
    async fn create(&self, config: Config) -> Result<(), BusError> {
        if self.is_clustered() {
            let replicated = Config { num_replicas: REPLICAS, ..config.clone() };
            match self.create_within_limits(replicated).await {
                Err(error) if allows_one_copy(error.kind()) => {
                    tracing::warn!("NATS keeps a single copy of {} for now: {error}", config.name);
                }
                outcome => return outcome.map_err(failed),
            }
        }
        self.create_within_limits(config).await.map_err(failed)
    }

    /// A stream works with the copies that it has, so a refusal is no failure.
    async fn replicate(&self, Info { config, .. }: Info) {
        if self.is_clustered() && config.num_replicas < REPLICAS {
            let config = Config { num_replicas: REPLICAS, ..config };
            match self.jetstream.update_stream(&config).await {
                Ok(_) => tracing::info!("NATS now keeps {REPLICAS} copies of {}", config.name),
                Err(error) => tracing::debug!("{} gets no more copies: {error}", config.name),
            }
        }
    }

    pub(super) fn is_clustered(&self) -> bool {
        self.client.server_info().cluster.is_some()
    }
}

pub(super) fn streams() -> [Config; 3] {
    let stream = |name: &str, subject: String| Config {
        name: name.into(),
        subjects: vec![subject],
        retention: RetentionPolicy::WorkQueue,
        ..Default::default()
    };
    let store = Config {
        retention: RetentionPolicy::Limits,
        max_messages_per_subject: 1,
        max_age: OBJECT_LIFETIME,
        ..stream(STORE_STREAM, format!("{STORE_PREFIX}.>"))
    };
    let jobs = stream(JOBS_STREAM, format!("{}.>", queue::SUBJECT_PREFIX));
    [jobs, stream(REPORTS_STREAM, REPORTS_SUBJECT.into()), store]
}

/// Whether the copies were refused: for want of servers, or by the account's limits.
fn allows_one_copy(refusal: CreateStreamErrorKind) -> bool {
    matches!(refusal, CreateStreamErrorKind::JetStream(cause)
        if cause.error_code() != ErrorCode::CLUSTER_NOT_AVAILABLE)
}
