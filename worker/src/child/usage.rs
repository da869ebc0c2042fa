//! What this process has used of its machine.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::identity::proc_field;

pub const MEBIBYTE: u64 = 1 << 20;

/// A process that has run an outside program gets no other job.
static PEAK_BELOW: AtomicU64 = AtomicU64::new(0);

/// Measures from the start of one job.
pub struct Meter {
    cpu_seconds_before: f64,
    /// Whether the times may be those of a core that ran something else too.
    pub shared_cores: bool,
}

impl Meter {
    pub fn start(shared_cores: bool) -> Self {
        // This has Linux forget the peak of an earlier job.
        std::fs::write("/proc/self/clear_refs", "5").ok();
        Self { cpu_seconds_before: cpu_seconds(), shared_cores }
    }

    /// Processor time, over all threads, and all processes below this one that have ended.
    pub fn cpu_seconds(&self) -> f64 {
        cpu_seconds() - self.cpu_seconds_before
    }
}

fn cpu_seconds() -> f64 {
    let usages = [UsageWho::RUSAGE_SELF, UsageWho::RUSAGE_CHILDREN].into_iter().flat_map(getrusage);
    usages.map(|u| (u.user_time() + u.system_time()).num_microseconds() as f64 / 1e6).sum()
}

/// Notes what an outside program holds, and returns that.
pub fn note_memory_below(bytes: u64) -> u64 {
    PEAK_BELOW.fetch_max(bytes.max(1), Relaxed);
    bytes
}

/// The most memory that was resident at once, in bytes: in the outside program, if there is one.
pub fn peak_memory() -> u64 {
    if let peak @ 1.. = PEAK_BELOW.load(Relaxed) {
        return peak;
    }
    // On Linux `getrusage` would count what the worker held when it started this process.
    let kibibytes = proc_field("/proc/self/status", "VmHWM")
        .and_then(|field| field.strip_suffix(" kB")?.parse::<u64>().ok());
    let elsewhere = || getrusage(UsageWho::RUSAGE_SELF).map_or(0, |u| u.max_rss() as u64);
    kibibytes.map_or_else(elsewhere, |kibibytes| kibibytes * 1024)
}

/// Makes Linux kill a job rather than its worker when the machine runs out of memory.
pub fn volunteer_for_the_oom_killer() {
    std::fs::write("/proc/self/oom_score_adj", "1000").ok();
}
