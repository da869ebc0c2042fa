//! The Object Store, which carries what is too large for a message. It is only a cache of Postgres.

use std::time::Duration;

use async_nats::jetstream::object_store::{GetErrorKind, InfoErrorKind, ObjectStore};
use tokio::io::AsyncReadExt;

use crate::BusError;
use crate::bus::failed;

/// An object whose next chunk takes this long has lost it.
const CHUNK_TIMEOUT: Duration = Duration::from_secs(10);

/// Instances and checkpoints, each under its [`key`](crate::blob::key).
pub struct Store(pub(crate) ObjectStore);

impl Store {
    /// Whether an object is there.
    pub async fn contains(&self, key: &str) -> Result<bool, BusError> {
        match self.0.info(key).await {
            Ok(info) => Ok(!info.deleted),
            Err(error) if error.kind() == InfoErrorKind::NotFound => Ok(false),
            Err(error) => Err(failed(error)),
        }
    }

    /// Stores an object.
    pub async fn put(&self, key: &str, mut bytes: &[u8]) -> Result<(), BusError> {
        self.0.put(key, &mut bytes).await.map(drop).map_err(failed)
    }

    /// Fetches an object. A damaged one is removed, so that it is stored anew, and counts as absent.
    pub async fn get(&self, key: &str) -> Result<Option<Vec<u8>>, BusError> {
        let mut object = match self.0.get(key).await {
            Ok(object) => object,
            Err(error) => {
                return match error.kind() {
                    GetErrorKind::NotFound | GetErrorKind::InvalidName => Ok(None),
                    _ => Err(failed(error)),
                };
            }
        };
        let mut bytes = Vec::new();
        while let Ok(Ok(1..)) =
            tokio::time::timeout(CHUNK_TIMEOUT, object.read_buf(&mut bytes)).await
        {}
        if crate::blob::key(&bytes) == key {
            return Ok(Some(bytes));
        }
        self.remove(key).await.map(|()| None)
    }

    /// Removes an object, if it is there.
    pub async fn remove(&self, key: &str) -> Result<(), BusError> {
        if self.contains(key).await? {
            self.0.delete(key).await.map_err(failed)?;
        }
        Ok(())
    }
}
