//! Long work. It runs on a thread of its own, while the caller's hears signals and calls back.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often the caller's thread takes the GIL to look for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The seconds, the best cost and the lower bound.
pub type Progress = (f64, Option<f64>, Option<f64>);

/// What passes between the two threads.
#[derive(Default)]
pub struct Link {
    pub stop: AtomicBool,
    news: Mutex<News>,
    changed: Condvar,
}

#[derive(Default)]
struct News {
    progress: Progress,
    is_new: bool,
    is_over: bool,
}

impl Link {
    /// Returns the work's result, and the exception that cut it short, if one did. `hear` says whether to stop.
    pub fn attend<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> T + Send,
        hear: impl Fn(Progress) -> PyResult<bool>,
    ) -> PyResult<(T, Option<PyErr>)> {
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, || {
                let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
                self.news.lock().is_over = true;
                self.changed.notify_one();
                outcome
            })?;
            let (mut exception, mut is_over) = (None, false);
            while !is_over {
                let progress;
                (progress, is_over) = py.detach(|| self.wait());
                let heard = progress.filter(|_| !self.stop.load(Relaxed)).map_or(Ok(false), &hear);
                let stops = heard.and_then(|stops| py.check_signals().map(|()| stops));
                self.stop.fetch_or(!matches!(stops, Ok(false)), Relaxed);
                exception = exception.or(stops.err());
            }
            let outcome = worker.join().and_then(|outcome| outcome);
            Ok((
                outcome
                    .map_err(|_| PyRuntimeError::new_err("ftsp has failed, and has printed why"))?,
                exception,
            ))
        })
    }

    /// Changes the progress that the caller is to hear of.
    pub fn tell(&self, change: impl FnOnce(&mut Progress)) {
        let mut news = self.news.lock();
        change(&mut news.progress);
        news.is_new = true;
        self.changed.notify_one();
    }

    fn wait(&self) -> (Option<Progress>, bool) {
        let mut news = self.news.lock();
        self.changed.wait_while_for(
            &mut news,
            |news| !news.is_new && !news.is_over,
            SIGNAL_INTERVAL,
        );
        (std::mem::take(&mut news.is_new).then_some(news.progress), news.is_over)
    }
}
