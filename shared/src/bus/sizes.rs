//! The sizes of the streams, for an account that requires each to have one, as hosted accounts do.

use std::collections::HashMap;

use async_nats::jetstream::ErrorCode;
use async_nats::jetstream::context::{CreateStreamError, CreateStreamErrorKind};
use async_nats::jetstream::stream::{Config, DiscardPolicy};
use serde::Deserialize;

use super::{Bus, BusError, JOBS_STREAM, REPLICAS, REPORTS_STREAM, failed};

/// The storage that is shared out when the account states no limit.
const USUAL_STORAGE_BYTES: i64 = 16 << 30;

/// A refused size is halved only while it is above that of the largest message.
const LEAST_BYTES: i64 = 1 << 20;

/// The part of an account's report that NATS 2.9 sends too. The client's own type needs more.
#[derive(Deserialize)]
struct Account {
    limits: Limits,
    /// An account may have other limits for each number of copies, under `R1`, `R3` and so on.
    #[serde(default)]
    tiers: HashMap<String, Account>,
}

#[derive(Deserialize)]
struct Limits {
    max_storage: i64,
}

impl Bus {
    /// Creates a stream, which has a size only if the account insists.
    pub(super) async fn create_within_limits(
        &self,
        mut config: Config,
    ) -> Result<(), CreateStreamError> {
        loop {
            let Err(refusal) = self.jetstream.create_stream(&config).await else { return Ok(()) };
            let has_code = |code| {
                matches!(refusal.kind(), CreateStreamErrorKind::JetStream(cause)
                    if cause.error_code() == code)
            };
            let is_too_large = has_code(ErrorCode::STREAM_MAX_STREAM_BYTES_EXCEEDED)
                || matches!(failed(&refusal), BusError::Full(_));
            if config.max_bytes <= 0 && has_code(ErrorCode::STREAM_MAX_BYTES_REQUIRED) {
                config.max_bytes = self.share_of_storage(&config).await.max(LEAST_BYTES);
                // By default a stream that is full drops its oldest messages, which may be results.
                config.discard = DiscardPolicy::New;
            } else if is_too_large && config.max_bytes >= 2 * LEAST_BYTES {
                config.max_bytes /= 2;
            } else {
                return Err(refusal);
            }
        }
    }

    /// NATS sets a stream's size aside for each copy, including those that it gets later.
    async fn share_of_storage(&self, stream: &Config) -> i64 {
        let copies = if self.is_clustered() { REPLICAS } else { 1 };
        let account = self.jetstream.request::<_, _, Account>("INFO", &()).await.ok();
        let stated = account.map(|account| {
            let tier = account.tiers.get(&format!("R{}", stream.num_replicas.max(1)));
            tier.unwrap_or(&account).limits.max_storage
        });
        let storage = stated.filter(|&bytes| bytes > 0).unwrap_or(USUAL_STORAGE_BYTES);
        let divisor = match stream.name.as_str() {
            JOBS_STREAM => 16,
            REPORTS_STREAM => 8,
            _ => 2,
        };
        storage / divisor / copies as i64
    }
}
