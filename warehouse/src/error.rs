//! Why a day gets no plan.

use ftsp_model::InstanceError;
use ftsp_model::limits::MAX_MATRIX_NODES;
use ftsp_solver::SolveError;

/// Why a day gets no plan. Lines that cannot be filled are no such cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// A setting is out of range.
    #[error("{0}")]
    Setting(&'static str),
    /// The floor needs a matrix for each route, and this route's would be too large.
    #[error(
        "the products of `{route}` lie in {bins} bins, and on this floor a route can choose among \
         {MAX_MATRIX_NODES}: split it, or name the bins of its lines"
    )]
    TooManyBins {
        /// The route's name.
        route: String,
        /// The bins that hold any of its products, with its start and end.
        bins: usize,
    },
    /// A route is beyond another limit of an instance.
    #[error("the route `{0}` cannot be planned: {1}")]
    Instance(String, InstanceError),
    /// No way leads from the start to any bin and on to the end.
    #[error("no bin can be reached from where the routes start, with a way on to where they end")]
    NothingWithinReach,
    /// The solver has failed.
    #[error(transparent)]
    Solver(#[from] SolveError),
    /// The observer has asked to stop.
    #[error("the planning was stopped")]
    Stopped,
}

impl PlanError {
    /// Whether what the user asked for is at fault.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Solver(_) | Self::Stopped)
    }
}
