//! What the tests share.

mod browser;
mod cluster;
mod host;
mod impostor;
mod matrix;
mod names;
mod nats;
mod process;
mod relay;
mod sandbox;
mod servers;
mod sickness;

use std::time::{Duration, Instant};

pub use browser::Browser;
pub use cluster::Cluster;
pub use host::{Host, wrap};
pub use impostor::{Impostor, some_tour};
pub use matrix::write_matrix;
pub use names::{ODD_INSTANCE, ODD_NAME, odd_campaign, write_odd_instance};
pub use nats::Nats;
pub use nix::sys::signal::Signal::*;
pub use process::{Process, children, is_alive, proc_field, processes_naming, signal};
pub use relay::Relay;
pub use sandbox::{Run, Sandbox, repository};
pub use servers::{block_on, free_port};
pub use sickness::Sickness;

/// Far more than any wait needs on a busy machine. It only bounds a failing test.
const DEADLINE: Duration = Duration::from_secs(180);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// A solver whose jobs end at their first tour.
pub const INSTANT: &str = "method = 'brkga-ql'\ntarget = 1e12";
/// A solver whose jobs outlast any test.
pub const ENDLESS: &str = "method = 'brkga-ql'\ntime_limit = 3600";
/// A whole `[[solver]]` table, whose jobs fail for want of memory.
pub const STARVED: &str = "[[solver]]\nlabel = 'starved'\nmethod = 'pbc'\nmemory_limit = 1";

/// A campaign file with one solver.
pub fn campaign(name: &str, instance: &str, solver: &str) -> String {
    format!("name = '{name}'\ninstances = ['{instance}']\n[[solver]]\n{solver}\n")
}

/// A solver with the seeds from 1 to `count`.
pub fn seeded(solver: &str, count: usize) -> String {
    format!("{solver}\nseeds = {:?}", Vec::from_iter(1..=count))
}

/// Waits for `probe` to give something.
#[track_caller]
pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + DEADLINE;
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        std::thread::sleep(POLL_INTERVAL);
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    wait_for(what, || condition().then_some(()));
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
