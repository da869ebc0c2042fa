//! The methods, and the choices within them that have names.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

/// A solution method.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Parallel branch-and-cut, which proves optimality.
    #[default]
    Pbc,
    /// A biased random-key genetic algorithm whose parameters are set by Q-learning.
    BrkgaQl,
    /// Large neighbourhood search: ruin and recreate, with exact recombination of its tours.
    Lns,
    /// A user's own [program](Settings::program), which only a campaign's worker runs.
    External,
}

/// A choice of components and parameters for a method.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// Whatever measures best.
    #[default]
    Tuned,
    /// The thesis's components, with its parameters.
    Thesis,
}

/// A part of BRKGA-QL to leave out (thesis, section 4.5).
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Ablation {
    /// No communities, local search or perturbation.
    NoLocalSearch,
    /// Only the first decoder, which visits customers in key order.
    FirstDecoderOnly,
    /// Fixed parameters in place of Q-learning.
    FixedParameters,
}

/// The solver of the linear programs (LPs) in branch-and-cut.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Lp {
    /// This project's dual simplex method.
    #[default]
    Own,
    /// HiGHS, which only a build with the Cargo feature `highs` has.
    Highs,
}
