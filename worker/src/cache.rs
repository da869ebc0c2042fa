//! The instance that was fetched last. A campaign's jobs come instance by instance, so one is enough.

use std::sync::Arc;

use ftsp_shared::{Bus, BusError};
use tokio::sync::Mutex;

#[derive(Default)]
pub(crate) struct InstanceCache(Mutex<Option<(String, Arc<Vec<u8>>)>>);

impl InstanceCache {
    /// The instance's bytes, unless the store lacks them.
    pub async fn get(&self, bus: &Bus, key: &str) -> Result<Option<Arc<Vec<u8>>>, BusError> {
        let mut last = self.0.lock().await;
        if last.as_ref().is_none_or(|(known, _)| known != key) {
            *last = bus.store().await?.get(key).await?.map(|bytes| (key.into(), bytes.into()));
        }
        Ok(last.as_ref().map(|(_, bytes)| Arc::clone(bytes)))
    }
}
