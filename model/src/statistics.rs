//! How a search went, for those who study the methods.

use serde::{Deserialize, Serialize};

/// A run's measurements. Each method fills its own part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Statistics {
    /// P-B&C's part.
    pub tree: Option<TreeStatistics>,
    /// A heuristic's part.
    pub heuristic: Option<HeuristicStatistics>,
}

/// Where P-B&C's best tour came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Front {
    /// The tour built before the search began.
    #[default]
    Construction,
    /// The branch-and-cut front.
    Tree,
    /// The search front.
    Search,
    /// The caller.
    Outside,
}

/// Seconds spent in each phase of P-B&C, summed over its threads.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PhaseSeconds {
    /// Solving linear programs, except to choose a branch.
    pub lp: f64,
    /// Looking for violated cuts.
    pub separation: f64,
    /// Pricing edges and deriving bounds.
    pub pricing: f64,
    /// Choosing what to branch on.
    pub branching: f64,
    /// Running the search front.
    pub search: f64,
}

/// Measurements of P-B&C.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TreeStatistics {
    /// Tree nodes processed.
    pub nodes: u64,
    /// Rows added to the linear programs, by kind of cut.
    pub cuts: std::collections::BTreeMap<String, u64>,
    /// The lower bound when the root node ended, if it did.
    pub root_bound: Option<f64>,
    /// Time by phase.
    pub seconds: PhaseSeconds,
    /// Who found the best tour.
    pub found_by: Front,
    /// Node sets that the search front routed.
    pub sets_routed: u64,
    /// Tree nodes whose linear program failed, even from a fresh start.
    pub lp_failures: u64,
    /// Entry k is the percentage of customers whose entry in the busiest row of the co-visit matrix
    /// M is within k/20 of their visit in the best tour (thesis, section 4.4).
    pub similarity: Vec<f64>,
}

impl TreeStatistics {
    /// Adds the counts and times of another thread, or of another part of a split tree.
    pub fn plus(mut self, other: Self) -> Self {
        for (kind, count) in other.cuts {
            let sum = self.cuts.entry(kind).or_default();
            *sum = sum.saturating_add(count);
        }
        self.nodes = self.nodes.saturating_add(other.nodes);
        self.sets_routed = self.sets_routed.saturating_add(other.sets_routed);
        self.lp_failures = self.lp_failures.saturating_add(other.lp_failures);
        self.root_bound = self.root_bound.or(other.root_bound);
        self.seconds.lp += other.seconds.lp;
        self.seconds.separation += other.seconds.separation;
        self.seconds.pricing += other.seconds.pricing;
        self.seconds.branching += other.seconds.branching;
        self.seconds.search += other.seconds.search;
        self
    }
}

/// The parameters that BRKGA-QL used in one generation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ParameterChoice {
    /// When the generation began.
    pub seconds: f64,
    /// The population's size (p).
    pub population: usize,
    /// The share kept as the elite (p_e).
    pub elite_share: f64,
    /// The share replaced by mutants (p_m).
    pub mutant_share: f64,
    /// The chance of inheriting a key from the elite parent (ρ_e).
    pub elite_bias: f64,
}

/// Measurements of a heuristic.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HeuristicStatistics {
    /// Iterations completed (generations, for BRKGA-QL).
    pub iterations: u64,
    /// Tours given to local search.
    pub local_searches: u64,
    /// BRKGA-QL's parameters, at evenly spaced generations.
    pub choices: Vec<ParameterChoice>,
}
