//! The cores that a worker has. The operating system counts hardware threads as cores, but two
//! solvers on the threads of one core slow each other.

use std::collections::BTreeSet;

use crate::identity::proc_field;

/// The hardware threads that this process may use, given its affinity and its container's quota.
pub fn available_cores() -> u16 {
    std::thread::available_parallelism().map_or(1, |n| n.get().try_into().unwrap_or(u16::MAX))
}

/// How many solver threads a worker runs, and on what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cores {
    /// The solver threads that run at once.
    pub threads: u16,
    /// The threads of the widest job that it takes. One that is wider than `threads` runs alone.
    pub widest: u16,
    /// The cores of which it has every hardware thread.
    whole: u16,
}

impl Cores {
    /// This machine's cores, for the given number of threads, or else for one on each physical core.
    pub fn here(threads: Option<u16>) -> Self {
        let allowed = proc_field("/proc/self/status", "Cpus_allowed_list");
        let siblings = |cpu| {
            let file = format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list");
            std::fs::read_to_string(file).ok()
        };
        Self::new(threads, available_cores(), allowed.and_then(|list| count(&list, siblings)))
    }

    /// `counted` are the physical cores and the whole ones, where the system tells.
    fn new(threads: Option<u16>, available: u16, counted: Option<(u16, u16)>) -> Self {
        let (physical, whole) = counted.unwrap_or((available, available));
        let widest = threads.unwrap_or(available);
        Self { threads: threads.unwrap_or(physical.min(available)), widest, whole }
    }

    /// How many of `threads` a job takes up.
    pub(crate) fn needed(&self, job_threads: usize) -> usize {
        job_threads.min(self.threads.into())
    }

    /// The warning to give if a job with this many threads may have to share a core.
    pub(crate) fn sharing(&self, job_threads: usize) -> Option<String> {
        let (threads, whole) = (job_threads.max(self.threads.into()), self.whole);
        (threads > whole.into()).then(|| {
            format!(
                "its {threads} threads share cores, of which it has {whole} whole: timings suffer"
            )
        })
    }
}

/// The physical cores that the `allowed` hardware threads are on, and those that they fill.
fn count(allowed: &str, siblings: impl Fn(u16) -> Option<String>) -> Option<(u16, u16)> {
    let allowed = parse_list(allowed)?;
    let cores = allowed.iter().map(|&cpu| parse_list(&siblings(cpu)?));
    let cores: BTreeSet<_> = cores.collect::<Option<_>>()?;
    let whole = cores.iter().filter(|core| core.is_subset(&allowed)).count();
    Some((cores.len() as u16, whole as u16))
}

/// Reads one of Linux's lists of processors, such as `0-3,8`.
fn parse_list(list: &str) -> Option<BTreeSet<u16>> {
    let mut cpus = BTreeSet::new();
    for range in list.trim().split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        cpus.extend(first.parse::<u16>().ok()?..=last.parse().ok()?);
    }
    Some(cpus)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four cores, whose second hardware threads are numbered 4 to 7.
    fn siblings(cpu: u16) -> Option<String> {
        Some(format!("{},{}\n", cpu % 4, cpu % 4 + 4))
    }

    #[test]
    fn a_core_is_whole_when_all_its_hardware_threads_are_allowed() {
        assert_eq!(count("0-7", siblings), Some((4, 4)));
        assert_eq!(count("0-1,4-5", siblings), Some((2, 2)));
        assert_eq!(count("0-2,4", siblings), Some((3, 1)));
        assert_eq!(count("0-7", |_| None), None);
    }

    #[test]
    fn by_default_only_a_job_wider_than_the_cores_shares_them() {
        let cores = Cores::new(None, 8, Some((4, 4)));
        assert_eq!((cores.threads, cores.widest), (4, 8));
        assert!(cores.sharing(4).is_none() && cores.sharing(5).is_some());
    }

    #[test]
    fn a_quota_limits_the_threads_and_more_threads_than_cores_always_share() {
        assert_eq!(Cores::new(None, 2, Some((32, 32))).threads, 2);
        assert!(Cores::new(Some(8), 8, Some((4, 4))).sharing(1).is_some());
    }
}
