//! Why a run fails.

/// Why a run gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The instance is beyond the method's size limit.
    #[error("pbc takes at most {limit} nodes and this instance has {nodes}: use lns")]
    TooLarge {
        /// The instance's size.
        nodes: usize,
        /// The method's limit.
        limit: usize,
    },
    /// The method is a user's own program.
    #[error("an external solver runs only in a campaign, on a worker that has its program")]
    External,
    /// BRKGA-QL was given an order in pieces.
    #[error(
        "brkga-ql cannot take an order in pieces, since its decoders visit a set number of each family's places: use pbc or lns"
    )]
    PiecesForBrkga,
    /// The settings ask for HiGHS, and the feature `highs` is off.
    #[error(
        "this build of ftsp has no HiGHS: build it with `make build FEATURES=highs`, or with Cargo's `--features highs`"
    )]
    NoHighs,
    /// A parameter is unknown, or out of range.
    #[error(transparent)]
    Parameter(#[from] ftsp_model::ParameterError),
    /// The time limit is NaN, which no clock would reach.
    #[error("the time limit is not a number")]
    TimeLimit,
    /// The part to resume is not one of this instance, with these settings and this version.
    #[error("the part of the split tree does not fit this run")]
    UnfitPart,
    /// The system would not start the threads.
    #[error("cannot start the solver's threads: {0}")]
    Threads(String),
    /// P-B&C has proved that every tour would need a leg that does not exist.
    #[error("there is no tour: none can avoid the legs that do not exist")]
    NoTour,
    /// The run ended with neither a tour that avoids the missing legs, nor a proof that none does.
    #[error("no tour was found that avoids the legs that do not exist: there may still be one")]
    NoTourFound,
}
