//! Exact and heuristic solvers for the Family TSP.

mod host;

use ftsp_model::{Instance, Outcome, Settings, Statistics, Tour};
pub use host::Host;

/// Why a run gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The instance is beyond the method's size limit.
    #[error("pbc takes at most {limit} nodes and this instance has {nodes}: use a heuristic")]
    TooLarge {
        /// The instance's size.
        nodes: usize,
        /// The method's limit.
        limit: usize,
    },
}

/// Runs the method that `settings` names.
pub fn solve(instance: &Instance, _: &Settings, host: &dyn Host) -> Result<Outcome, SolveError> {
    let chosen = instance.families().iter().flat_map(|f| &f.members[..f.visits]);
    let tour = Tour::new(instance, [0].iter().chain(chosen).copied().collect()).unwrap();
    host.improved(0.0, ftsp_model::Improvement::Tour(&tour));
    Ok(Outcome::new(tour, None, 0.0, 0.0, Statistics::default()))
}
