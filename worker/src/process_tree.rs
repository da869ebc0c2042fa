//! The processes below one, as Linux lists them. Elsewhere there seem to be none.

use std::fs;

use crate::identity::proc_field;

/// Its children, theirs, and so on.
pub(crate) fn descendants(root: u32) -> Vec<u32> {
    let (mut found, mut next) = (children(root), 0);
    while let Some(&process) = found.get(next) {
        found.extend(children(process));
        next += 1;
    }
    found
}

/// The bytes that they have resident, together. Pages that they share count for each.
pub(crate) fn resident_bytes(processes: &[u32]) -> u64 {
    let kibibytes = |process: &u32| {
        proc_field(&format!("/proc/{process}/status"), "VmRSS")?
            .strip_suffix(" kB")?
            .parse::<u64>()
            .ok()
    };
    1024 * processes.iter().filter_map(kibibytes).sum::<u64>()
}

fn children(parent: u32) -> Vec<u32> {
    // Not every kernel keeps a list of them.
    if fs::exists("/proc/thread-self/children").unwrap_or(false) {
        let threads = numbered(&format!("/proc/{parent}/task"));
        let lists = threads.filter_map(|thread| {
            fs::read_to_string(format!("/proc/{parent}/task/{thread}/children")).ok()
        });
        return lists
            .flat_map(|list| {
                Vec::from_iter(list.split_whitespace().filter_map(|id| id.parse().ok()))
            })
            .collect();
    }
    let is_child = |process: &u32| {
        proc_field(&format!("/proc/{process}/status"), "PPid") == Some(parent.to_string())
    };
    numbered("/proc").filter(is_child).collect()
}

fn numbered(folder: &str) -> impl Iterator<Item = u32> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
}
