//! The processes below one, and their memory, as Linux lists them. Elsewhere there seem to be none.

#[cfg(not(target_os = "linux"))]
use elsewhere::{children, proportional_bytes, resident_bytes};
#[cfg(target_os = "linux")]
use linux::{children, proportional_bytes, resident_bytes};

/// A process's children, theirs, and so on.
pub fn descendants(root: u32) -> Vec<i32> {
    let (mut found, mut next) = (children(root as i32), 0);
    while let Some(&process) = found.get(next) {
        found.extend(children(process));
        next += 1;
    }
    found
}

/// The bytes that the processes have resident together. A page that they share counts once.
pub(crate) fn held_bytes(processes: &[i32]) -> u64 {
    if let [only] = processes {
        return resident_bytes(*only).unwrap_or(0);
    }
    // Linux hides the shares of a process that has changed its user.
    let share = |&process: &i32| proportional_bytes(process).or_else(|| resident_bytes(process));
    let sum = || processes.iter().filter_map(share).sum::<u64>();
    // A process that ends during a sum leaves its share to the others, which counts it twice.
    sum().min(sum())
}

#[cfg(target_os = "linux")]
mod linux {
    use procfs::process::{Process, all_processes};

    pub fn children(parent: i32) -> Vec<i32> {
        // Not every kernel keeps a list of them.
        if std::fs::exists("/proc/thread-self/children").unwrap_or(false) {
            let threads = Process::new(parent).and_then(|process| process.tasks());
            let lists = threads.into_iter().flatten().flat_map(|thread| thread?.children());
            return lists.flatten().map(|child| child as i32).collect();
        }
        let all = all_processes().into_iter().flatten().flat_map(|process| process?.stat());
        all.filter(|process| process.ppid == parent).map(|process| process.pid).collect()
    }

    pub fn resident_bytes(process: i32) -> Option<u64> {
        Some(Process::new(process).ok()?.statm().ok()?.resident * procfs::page_size())
    }

    /// Each resident page is divided among the processes that share it.
    pub fn proportional_bytes(process: i32) -> Option<u64> {
        let totals = Process::new(process).ok()?.smaps_rollup().ok()?.memory_map_rollup;
        totals.iter().next()?.extension.map.get("Pss").copied()
    }
}

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    pub use self::resident_bytes as proportional_bytes;

    pub fn children(_: i32) -> Vec<i32> {
        Vec::new()
    }

    pub fn resident_bytes(_: i32) -> Option<u64> {
        None
    }
}
