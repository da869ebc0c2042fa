//! What the parameters make of a run of P-B&C.

use crate::common::run::Run;

/// How the search front routes a set of customers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Router {
    /// Each set is routed by an exact TSP, cut off at the incumbent's cost.
    ExactTsp,
    /// Each set is routed by annealing, which may also trade members. It starts from LP points and
    /// tours too.
    Annealing,
}

/// The components of one run.
pub struct Plan {
    /// Whether a warehouse is proved by sweeps, in place of cuts.
    pub sweeps_aisles: bool,
    /// Whether a small order is proved by dynamic programming, unless a certificate is wanted.
    pub tries_held_karp: bool,
    pub router: Router,
    /// The thread that does nothing but search, if any.
    pub search_thread: Option<usize>,
    /// The share of its time that each other thread gives to the search front.
    pub search_share: f64,
}

impl Plan {
    pub fn new(Run { settings, parameters, .. }: &Run) -> Self {
        let search_thread = (parameters.pbc_search_thread && settings.threads > 1).then_some(1);
        Self {
            sweeps_aisles: parameters.pbc_sweeps,
            tries_held_karp: parameters.pbc_held_karp,
            router: if parameters.pbc_exact_tsp { Router::ExactTsp } else { Router::Annealing },
            search_thread,
            search_share: if search_thread.is_some() { 0.0 } else { parameters.pbc_search_share },
        }
    }
}
