//! The keys of a campaign file, each with its place.

use std::collections::BTreeMap;

use ftsp_model::{Ablation, Lp, Method, Preset};
use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer, Serialize};
use toml::Spanned;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub name: Spanned<String>,
    pub instances: Spanned<Vec<Spanned<String>>>,
    pub share_bounds: Option<Spanned<bool>>,
    #[serde(default)]
    pub proof: bool,
    pub split: Option<Spanned<u32>>,
    #[serde(default)]
    pub priority: i32,
    #[serde(default)]
    pub read: super::reading::Table,
    #[serde(default)]
    pub solver: Vec<Spanned<SolverTable>>,
    pub tune: Option<Spanned<TuneTable>>,
}

/// What makes a campaign file one for `ftsp tune`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TuneTable {
    pub budget: Spanned<usize>,
    pub held_out: Spanned<Vec<Spanned<String>>>,
    pub population: Option<Spanned<usize>>,
    pub search: Option<AnyCase<Strategy>>,
    pub seed: Option<u32>,
}

/// How a tuning chooses the configurations after its first.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Strategy {
    #[default]
    Network,
    Random,
}

/// Parameters by name. TOML reads `brkga.population = 987` as a table `brkga` within it.
pub type ParameterTable = BTreeMap<Spanned<String>, toml::Value>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SolverTable {
    pub label: Option<Spanned<String>>,
    pub method: Spanned<AnyCase<Method>>,
    pub program: Option<Spanned<String>>,
    pub preset: Option<Spanned<AnyCase<Preset>>>,
    pub ablation: Option<Spanned<AnyCase<Ablation>>>,
    pub lp: Option<Spanned<AnyCase<Lp>>>,
    pub parameters: Option<ParameterTable>,
    pub grid: Option<ParameterTable>,
    pub time_limit: Option<Spanned<TimeLimit>>,
    pub threads: Option<Spanned<usize>>,
    pub seeds: Option<Spanned<toml::Value>>,
    pub iterations: Option<Spanned<u64>>,
    pub stagnation: Option<Spanned<u64>>,
    pub target: Option<Spanned<f64>>,
    pub gap: Option<Spanned<f64>>,
    pub memory_limit: Option<Spanned<u32>>,
    pub proof: Option<Spanned<bool>>,
    pub split: Option<Spanned<u32>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "time_limit must be a number of seconds, or \"nodes\"")]
pub enum TimeLimit {
    Seconds(f64),
    Rule(AnyCase<Rule>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rule {
    /// One second for each node of the instance.
    Nodes,
}

/// A value that is one of our own words, so that its letter case means nothing.
#[derive(Clone, Copy, Serialize)]
#[serde(transparent)]
pub struct AnyCase<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for AnyCase<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?.to_ascii_lowercase();
        T::deserialize(word.into_deserializer()).map(Self)
    }
}
