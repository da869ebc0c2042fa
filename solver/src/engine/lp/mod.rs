//! The linear programs, which only suggest: nothing that they say is taken as proof.

mod columns;
mod highs;
pub mod newcomers;
mod probe;
mod relaxation;
mod row;
#[cfg(test)]
pub mod sabotage;
mod warm_start;

pub use highs::Ending;
pub use probe::Prober;
pub use relaxation::Relaxation;
pub use warm_start::WarmStart;
