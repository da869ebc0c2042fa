//! The keeper's thread that notices a server which has stopped answering.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use super::{Server, probe};

const PROBE_INTERVAL: Duration = Duration::from_secs(2);

/// It counts probes and not seconds, so that a machine's suspension costs only one.
pub struct Watchdog {
    misses_in_a_row: Arc<AtomicU32>,
    most_misses: u32,
}

impl Watchdog {
    /// The thread lasts as long as the process.
    pub fn start(server: Server, url: String) -> Self {
        let misses_in_a_row = Arc::<AtomicU32>::default();
        let misses = Arc::clone(&misses_in_a_row);
        thread::spawn(move || {
            loop {
                thread::sleep(PROBE_INTERVAL);
                if probe::answers(server, &url) {
                    misses.store(0, Relaxed);
                } else {
                    misses.fetch_add(1, Relaxed);
                }
            }
        });
        // A new NATS is up at once. Postgres has to recover, and breaks off every transaction.
        let most_misses = match server {
            Server::Postgres => 6,
            Server::Nats => 2,
        };
        Self { misses_in_a_row, most_misses }
    }

    pub fn has_given_up(&self) -> bool {
        self.misses_in_a_row.load(Relaxed) > self.most_misses
    }

    /// For when the server has been started anew.
    pub fn reset(&self) {
        self.misses_in_a_row.store(0, Relaxed);
    }
}
