//! One row of the catalogue.

use std::fmt;

use serde::{Deserialize, Serialize};

use ftsp_model::{ContentHash, Family, Metric};

/// A group of instances made by one rule from one kind of costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Set {
    /// The 21 instances of Morán-Mirabal, González-Velarde and Resende (2014).
    Classic,
    /// The 64 symmetric instances of Bernardino and Paias (2021).
    Symmetric,
    /// Their 76 asymmetric instances.
    Asymmetric,
    /// Their 24 instances with random costs from TPPLIB, or stand-ins where that is not installed.
    Utpp,
}

impl Set {
    const ALL: [Self; 4] = [Self::Classic, Self::Symmetric, Self::Asymmetric, Self::Utpp];

    /// The set with this name, in any letter case.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|set| set.to_string().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The evidence that a regenerated instance is the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Provenance {
    /// Its sizes and visits equal those of a copy of the published file.
    File,
    /// A solver reached exactly the published optimum, and none went below it.
    Optimum,
    /// It comes from the same generator, with no match to a published optimum yet.
    Rule,
    /// It is not the published instance. Keep it out of comparisons with the literature.
    StandIn,
}

impl fmt::Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The thesis's results on an instance. `None` is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Published {
    /// The best tour's cost.
    pub best_cost: Option<f64>,
    /// The best lower bound.
    pub lower_bound: Option<f64>,
    /// The cost that P-B&C reached with Gurobi on 8 threads, within 3 hours.
    pub pbc_cost: Option<f64>,
    /// How long that run took.
    pub pbc_seconds: Option<f64>,
    /// The best cost of 10 runs of BRKGA-QL, at one second per node.
    pub brkga_ql_cost: Option<f64>,
    /// The time to reach it.
    pub brkga_ql_seconds: Option<f64>,
}

impl Published {
    /// Costs this close to a published one equal it: the thesis's distances were rounded.
    pub const TOLERANCE: f64 = 0.03;
}

/// An instance of the benchmark.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Its name, such as `att48_1`.
    pub name: String,
    /// Its set.
    pub set: Set,
    /// The name of the file or random matrix that gives its costs.
    pub base: String,
    /// The metric on the base's coordinates, unless the base is a matrix.
    pub metric: Option<Metric>,
    /// The number of nodes, the depot included.
    pub nodes: usize,
    /// Its families.
    pub families: Vec<Family>,
    /// The sum of its whole matrix, to four decimals.
    pub(super) cost_sum: f64,
    /// Its [`content_hash`](ftsp_model::Instance::content_hash).
    pub hash: ContentHash,
    /// The evidence that it is the published instance.
    pub provenance: Provenance,
    /// The thesis's results.
    pub published: Published,
}

impl Entry {
    /// Whether it is built from an installed file. The costs of the `utpp` stand-ins are computed.
    pub(super) fn needs_a_file(&self) -> bool {
        (self.set, self.provenance) != (Set::Utpp, Provenance::StandIn)
    }
}
