//! The session's background tasks, which do what a round must not wait for.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;
use tokio::task::JoinSet;

use crate::Error;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// A task that finds its work in Postgres, and runs until this is dropped.
pub struct BackgroundTask {
    wake_up: Arc<Notify>,
    /// Whether a transaction that is still open gives it work.
    expects_work: bool,
    _task: JoinSet<()>,
}

impl BackgroundTask {
    /// Calls `work` with a copy of `context` until it finds none to do, and again when woken.
    pub fn spawn<Context, Work>(context: Context, work: fn(Context) -> Work) -> Self
    where
        Context: Clone + Send + 'static,
        Work: Future<Output = Result<bool, Error>> + Send + 'static,
    {
        let (wake_up, mut task) = (Arc::new(Notify::new()), JoinSet::new());
        let woken = wake_up.clone();
        task.spawn(async move {
            loop {
                match work(context.clone()).await {
                    Ok(true) => {}
                    Ok(false) => woken.notified().await,
                    // The session meets the same failure of a server, and reports it.
                    Err(error) => {
                        tracing::debug!("a background task is waiting: {error}");
                        tokio::time::sleep(RETRY_INTERVAL).await;
                    }
                }
            }
        });
        Self { wake_up, expects_work: false, _task: task }
    }

    /// Call it only after a commit, since the task cannot see its work before.
    pub fn wake(&self) {
        self.wake_up.notify_one();
    }

    pub fn expect_work(&mut self) {
        self.expects_work = true;
    }

    pub fn wake_if_expecting(&mut self) {
        if std::mem::take(&mut self.expects_work) {
            self.wake();
        }
    }
}
