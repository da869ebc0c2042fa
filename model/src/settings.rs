//! What a user tells a solver. These types travel in jobs.

use serde::{Deserialize, Serialize};

/// A solution method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Parallel branch-and-cut, which proves optimality.
    #[default]
    Pbc,
    /// A biased random-key genetic algorithm whose parameters are set by Q-learning.
    BrkgaQl,
}

/// A choice of components and parameters for a method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// Whatever measures best.
    #[default]
    Tuned,
    /// The thesis's components, with its parameters.
    Thesis,
}

/// A part of BRKGA-QL to leave out (thesis, section 4.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ablation {
    /// No communities, local search or perturbation.
    NoLocalSearch,
    /// Only the first decoder, which visits customers in key order.
    FirstDecoderOnly,
    /// Fixed parameters in place of Q-learning.
    FixedParameters,
}

/// Everything that shapes one run. Start from [`Settings::default`] and assign to its fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// The method to run.
    pub method: Method,
    /// Its components and parameters.
    pub preset: Preset,
    /// The part of BRKGA-QL to leave out, if any.
    pub ablation: Option<Ablation>,
    /// Wall-clock seconds after which the run returns its best tour.
    pub time_limit: f64,
    /// How many threads may be busy at once.
    pub threads: usize,
    /// The seed of all random choices.
    pub seed: u64,
    /// Stop a heuristic after this many iterations (generations, for BRKGA-QL).
    pub iterations: Option<u64>,
    /// Stop a heuristic after this many iterations without a better tour.
    pub stagnation: Option<u64>,
    /// Stop at the first tour that costs this much or less.
    pub target: Option<f64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            preset: Preset::default(),
            ablation: None,
            time_limit: 60.0,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 1,
            iterations: None,
            stagnation: None,
            target: None,
        }
    }
}
