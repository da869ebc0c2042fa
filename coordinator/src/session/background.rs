//! What the session's background tasks share.

use std::time::Duration;

use tokio::sync::Notify;

use crate::Error;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// Returns when a task should look for work again, given how its last look ended.
pub async fn wait_for_work(had_work: Result<bool, Error>, wake_up: &Notify) {
    match had_work {
        Ok(true) => {}
        Ok(false) => wake_up.notified().await,
        // The session meets the same failure of a server, and reports it.
        Err(error) => {
            tracing::debug!("a background task is waiting: {error}");
            tokio::time::sleep(RETRY_INTERVAL).await;
        }
    }
}
