//! The improvement heuristics as plug-ins, and the scheduler that runs them for `lns` and P-B&C.
//!
//! A [`Heuristic`] works in episodes. A policy chooses the next one: the [`Rota`] counts episodes,
//! so that a seeded run can be repeated, and [`TimeShares`] divides the seconds that a tree leaves.
//! The [`Scheduler`] starts each episode from the shared tours, and takes in what it finds.

mod anneal;
mod decimate;
mod evolve;
mod heuristic;
mod recombine;
mod rota;
mod scheduler;
mod shortcuts;
mod time_shares;

pub use anneal::Annealing;
pub use decimate::Decimation;
pub use evolve::Evolution;
pub use heuristic::{Effort, Episode, Found, Heuristic, Resources};
pub use recombine::Recombination;
pub use rota::{Rota, Slot, Turn};
pub use scheduler::Scheduler;
pub use shortcuts::{Shortcuts, closure};
pub use time_shares::{Tally, TimeShares};
