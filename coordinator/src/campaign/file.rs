//! The keys of a campaign file, each with its place.

use ftsp_model::{Ablation, Method, Preset};
use serde::{Deserialize, Serialize};
use toml::Spanned;

/// Every key that takes a value.
#[rustfmt::skip]
pub const KEYS: [&str; 18] = [
    "name", "instances", "share_bounds", "priority", "label", "method", "preset", "ablation",
    "time_limit", "threads", "seeds", "iterations", "stagnation", "target", "gap", "memory_limit",
    "proof", "program",
];
/// The keys whose words are ours and not the user's, so that letter case means nothing in them.
pub const ENUMERATED_KEYS: [&str; 4] = ["method", "preset", "ablation", "time_limit"];
/// The keys whose numbers may have decimals.
pub const REAL_KEYS: [&str; 3] = ["time_limit", "target", "gap"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub name: Spanned<String>,
    pub instances: Spanned<Vec<Spanned<String>>>,
    pub share_bounds: Option<Spanned<bool>>,
    #[serde(default)]
    pub proof: bool,
    #[serde(default)]
    pub priority: i32,
    #[serde(default)]
    pub solver: Vec<Spanned<SolverTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SolverTable {
    pub label: Option<Spanned<String>>,
    pub method: Spanned<Method>,
    pub program: Option<Spanned<String>>,
    pub preset: Option<Spanned<Preset>>,
    pub ablation: Option<Spanned<Ablation>>,
    pub time_limit: Option<Spanned<TimeLimit>>,
    pub threads: Option<Spanned<usize>>,
    pub seeds: Option<Spanned<Vec<i64>>>,
    pub iterations: Option<Spanned<u64>>,
    pub stagnation: Option<Spanned<u64>>,
    pub target: Option<Spanned<f64>>,
    pub gap: Option<Spanned<f64>>,
    pub memory_limit: Option<Spanned<u32>>,
    pub proof: Option<Spanned<bool>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "time_limit must be a number of seconds, or \"nodes\"")]
pub enum TimeLimit {
    Seconds(f64),
    Rule(Rule),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rule {
    /// One second for each node of the instance.
    Nodes,
}
