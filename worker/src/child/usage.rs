//! What this process has used of its machine.

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

use crate::identity::proc_field;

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

    /// Processor time, over all threads.
    pub fn cpu_seconds(&self) -> f64 {
        cpu_seconds() - self.cpu_seconds_before
    }
}

fn cpu_seconds() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_SELF);
    usage.map_or(0.0, |u| (u.user_time() + u.system_time()).num_microseconds() as f64 / 1e6)
}

/// The most memory that was resident at once, in bytes.
pub fn peak_memory() -> u64 {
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
