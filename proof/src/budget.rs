//! The limits of memory, time and threads.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::fault::{Fault, Result};

/// What a check may use. Start from the default, and assign to its fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Limits<'a> {
    /// The bytes of the open cases, sets and cuts, on all threads together. The default is 2 GiB.
    pub memory: usize,
    /// The most threads. The default is one for each core. The verdict does not depend on it.
    pub threads: usize,
    /// Whether the time is up. Any thread may ask, and often. By default it never is.
    pub is_over: &'a (dyn Fn() -> bool + Sync),
}

impl Default for Limits<'_> {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { memory: 2 << 30, threads, is_over: &|| false }
    }
}

/// What a value costs beyond its own bytes, in pointers and in the allocator.
const OVERHEAD: usize = 256;
/// The records that wait for a thread may take one in this many bytes of the memory.
const WAITING_SHARE: usize = 64;

pub struct Budget<'a> {
    limits: Limits<'a>,
    bytes_left: AtomicUsize,
    /// The lock of work that needs too much memory to run beside its like.
    large_work: Mutex<()>,
    pool: OnceLock<Option<ThreadPool>>,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits<'a>) -> Self {
        let (large_work, pool) = Default::default();
        Self { limits, bytes_left: limits.memory.into(), large_work, pool }
    }

    pub fn check_time(&self) -> Result<()> {
        let is_over = (self.limits.is_over)();
        if is_over { Err(Fault::Beyond("the time limit is reached")) } else { Ok(()) }
    }

    pub fn hold<T>(&self, bytes: usize, value: T) -> Result<Held<'_, T>> {
        let (bytes, bytes_left) = (bytes + OVERHEAD, &self.bytes_left);
        let taken = bytes_left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(bytes));
        taken.or(Err(Fault::Beyond("the memory limit is reached")))?;
        Ok(Held { value, bytes, bytes_left })
    }

    /// Holds the memory that one step needs while it runs. Large steps take turns, so that more
    /// threads do not run out of memory where one would not.
    pub fn scratch(&self, bytes: usize) -> Result<Held<'_, Option<MutexGuard<'_, ()>>>> {
        let is_large =
            bytes.saturating_mul(2 * self.limits.threads) > self.bytes_left.load(Relaxed);
        self.hold(bytes, is_large.then(|| self.large_work.lock().ok()).flatten())
    }

    /// Whether more records may wait for a thread, when those that wait take so many `bytes`.
    pub fn may_wait(&self, bytes: usize) -> bool {
        self.limits.threads > 1
            && bytes < self.limits.memory / WAITING_SHARE
            && self.bytes_left.load(Relaxed) > self.limits.memory / 2
    }

    /// The threads, which start at the first call. There are none if the system refuses them.
    pub fn pool(&self) -> Option<&ThreadPool> {
        let start = || ThreadPoolBuilder::new().num_threads(self.limits.threads).build().ok();
        self.pool.get_or_init(start).as_ref()
    }
}

/// A value that counts against the memory while it lives.
pub struct Held<'a, T> {
    value: T,
    bytes: usize,
    bytes_left: &'a AtomicUsize,
}

impl<T> Drop for Held<'_, T> {
    fn drop(&mut self) {
        self.bytes_left.fetch_add(self.bytes, Relaxed);
    }
}

impl<T> Deref for Held<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Held<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
