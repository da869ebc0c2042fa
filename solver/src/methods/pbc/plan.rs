//! What the presets of P-B&C mean.

use ftsp_model::{Preset, Settings};

use crate::components::branch_and_cut::separation::Separation;

/// The thesis gives the search front one thread in eight.
const THESIS_SEARCH_SHARE: f64 = 1.0 / 8.0;
/// The tuned front also fills all the time that a thread would spend waiting for a subproblem.
const TUNED_SEARCH_SHARE: f64 = 0.06;

/// How the search front routes a set of customers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Router {
    /// By an exact TSP, cut off at the incumbent's cost.
    ExactTsp,
    /// By annealing, which may also trade members. It starts from LP points and tours too.
    Annealing,
}

/// The components of one run.
pub struct Plan {
    /// Makes a thread's separators.
    pub separation: fn() -> Separation,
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
    pub fn new(settings: &Settings) -> Self {
        if settings.preset == Preset::Thesis {
            let search_thread = (settings.threads > 1).then_some(1);
            Self {
                separation: Separation::thesis,
                sweeps_aisles: false,
                tries_held_karp: false,
                router: Router::ExactTsp,
                search_thread,
                search_share: if search_thread.is_some() { 0.0 } else { THESIS_SEARCH_SHARE },
            }
        } else {
            Self {
                separation: Separation::tuned,
                sweeps_aisles: true,
                tries_held_karp: true,
                router: Router::Annealing,
                search_thread: None,
                search_share: TUNED_SEARCH_SHARE,
            }
        }
    }
}
