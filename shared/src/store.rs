//! The store, which carries what is too large for a message. It is only a cache of Postgres.
//!
//! It is a plain stream, with a subject `KEY.COUNT.INDEX` for each chunk of an object. NATS's own
//! Object Store will not do: each read of it leaves a consumer, and it must publish in order to delete.

use std::collections::BTreeSet;

use async_nats::jetstream::Context;
use async_nats::jetstream::message::StreamMessage;
use async_nats::jetstream::response::Response;
use async_nats::jetstream::stream::{RawMessageErrorKind, Stream};
use futures::future::join_all;
use futures::{StreamExt, TryStreamExt, stream};
use serde::Serialize;
use serde::de::IgnoredAny;

use crate::BusError;
use crate::bus::{STORE_PREFIX, STORE_STREAM, failed};

/// Well within a message of 1 MB, even in the Base64 that a read returns.
const CHUNK_BYTES: usize = 256 << 10;

/// Enough to hide a round trip, and too few to hold up the heartbeats on the same connection.
const CHUNKS_IN_FLIGHT: usize = 4;

/// Twice the length of a real key, and far under that of a subject which ends the connection.
const LONGEST_KEY: usize = 128;

/// Instances and checkpoints, each under its [`key`](crate::blob::key).
#[derive(Clone)]
pub struct Store {
    pub(crate) jetstream: Context,
    pub(crate) stream: Stream<()>,
}

impl Store {
    /// Whether the whole of an object is there.
    pub async fn contains(&self, key: &str) -> Result<bool, BusError> {
        Ok(in_order(key, &self.chunks(key).await?).is_some())
    }

    /// Stores an object, unless it is there. If that fails, what was stored of it is removed.
    ///
    /// A part can remain only if NATS is out of reach by then, or the future is dropped. It is then
    /// among the [`keys`](Self::keys).
    pub async fn put(&self, key: &str, bytes: &[u8]) -> Result<(), BusError> {
        if !is_key(key) {
            return Err(failed(format!("{key:?} is not the key of an object")));
        }
        if self.contains(key).await? {
            return Ok(());
        }
        let outcome = self.write(key, bytes).await;
        if outcome.is_err() {
            self.remove(key).await.ok();
        }
        outcome
    }

    /// Fetches an object. A damaged one is removed, so that it is stored anew, and counts as absent.
    pub async fn get(&self, key: &str) -> Result<Option<Vec<u8>>, BusError> {
        let Some(subjects) = in_order(key, &self.chunks(key).await?) else { return Ok(None) };
        let reads = stream::iter(subjects).map(|subject| self.read(subject));
        let (mut chunks, mut bytes) = (reads.buffered(CHUNKS_IN_FLIGHT), Vec::new());
        while let Some(chunk) = chunks.try_next().await? {
            let Some(chunk) = chunk else { return Ok(None) };
            bytes.extend_from_slice(&chunk.payload);
        }
        if crate::blob::key(&bytes) == key {
            return Ok(Some(bytes));
        }
        self.remove(key).await.map(|()| None)
    }

    /// Removes whatever there is of an object. It works when NATS is full.
    pub async fn remove(&self, key: &str) -> Result<(), BusError> {
        let deletions = stream::iter(self.chunks(key).await?).map(|subject| self.delete(subject));
        deletions.buffer_unordered(CHUNKS_IN_FLIGHT).try_collect().await
    }

    /// Every key that holds any space, whole or not. An object that is being put is among them.
    pub async fn keys(&self) -> Result<Vec<String>, BusError> {
        let subjects = self.subjects(">").await?;
        let keys = subjects.iter().filter_map(|s| s.strip_prefix(STORE_PREFIX)?.split('.').nth(1));
        Ok(BTreeSet::from_iter(keys).into_iter().map(String::from).collect())
    }

    /// Removes everything. It works when NATS is full.
    pub async fn clear(&self) -> Result<(), BusError> {
        self.stream.purge().await.map(drop).map_err(failed)
    }

    async fn write(&self, key: &str, bytes: &[u8]) -> Result<(), BusError> {
        let mut chunks = Vec::from_iter(bytes.chunks(CHUNK_BYTES).enumerate());
        if chunks.is_empty() {
            chunks.push((0, bytes));
        }
        for group in chunks.chunks(CHUNKS_IN_FLIGHT) {
            let receipts = group.iter().map(|&(index, chunk)| {
                let subject = subject(key, chunks.len(), index);
                async move { self.jetstream.publish(subject, chunk.to_vec().into()).await?.await }
            });
            // Every receipt is awaited, so that no chunk arrives after a failed put has tidied up.
            for receipt in join_all(Vec::from_iter(receipts)).await {
                receipt.map_err(failed)?;
            }
        }
        Ok(())
    }

    /// The stream's leader answers. A replica might not have the chunk yet.
    async fn read(&self, subject: String) -> Result<Option<StreamMessage>, BusError> {
        match self.stream.get_last_raw_message_by_subject(&subject).await {
            Err(error) if error.kind() == RawMessageErrorKind::NoMessageFound => Ok(None),
            outcome => outcome.map(Some).map_err(failed),
        }
    }

    /// By number: NATS 2.9.10 goes on counting the bytes that are purged by subject as used.
    async fn delete(&self, subject: String) -> Result<(), BusError> {
        /// The client's own request has the server overwrite the bytes with random ones.
        #[derive(Serialize)]
        struct Deletion {
            seq: u64,
            no_erase: bool,
        }
        let Some(chunk) = self.read(subject.clone()).await? else { return Ok(()) };
        let deletion = Deletion { seq: chunk.sequence, no_erase: true };
        let request =
            self.jetstream.request(format!("STREAM.MSG.DELETE.{STORE_STREAM}"), &deletion);
        match request.await.map_err(failed)? {
            Response::Ok(IgnoredAny) => Ok(()),
            // Someone else may have been quicker.
            Response::Err { error } => match self.read(subject).await? {
                Some(kept) if kept.sequence == chunk.sequence => Err(failed(error)),
                _ => Ok(()),
            },
        }
    }

    /// The subjects of the chunks that are there.
    async fn chunks(&self, key: &str) -> Result<BTreeSet<String>, BusError> {
        if !is_key(key) {
            return Ok(BTreeSet::new());
        }
        self.subjects(&format!("{STORE_PREFIX}.{key}.>")).await
    }

    async fn subjects(&self, filter: &str) -> Result<BTreeSet<String>, BusError> {
        let subjects = self.stream.info_with_subjects(filter).await.map_err(failed)?;
        subjects.map_ok(|(subject, _)| subject).try_collect().await.map_err(failed)
    }
}

/// Keys come from the network too, and a wildcard would stand for other objects.
fn is_key(key: &str) -> bool {
    (1..=LONGEST_KEY).contains(&key.len()) && key.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

fn subject(key: &str, count: usize, index: usize) -> String {
    format!("{STORE_PREFIX}.{key}.{count}.{index}")
}

/// The subjects of an object's chunks from first to last, if none is missing.
fn in_order(key: &str, present: &BTreeSet<String>) -> Option<Vec<String>> {
    let count = present.first()?.rsplit('.').nth(1)?.parse().ok().filter(|&count| count > 0)?;
    (0..count).map(|index| present.get(&subject(key, count, index)).cloned()).collect()
}
