//! The linear programs, which only suggest: nothing that they say is taken as proof.

mod columns;
pub mod newcomers;
mod probe;
mod relaxation;
mod row;
#[cfg(test)]
pub mod sabotage;
mod scale;
mod simplex;
#[cfg(test)]
mod tests;
mod warm_start;

pub use probe::Prober;
pub use relaxation::Relaxation;
pub use scale::Scale;
pub use simplex::Ending;
pub use warm_start::WarmStart;
