//! What the presets and ablations of BRKGA-QL mean.

use ftsp_model::{Ablation, Preset, Settings};

use super::decoder::Decoder;
use super::q_learning::Parameters;

/// The population sizes of Table 3.1.
const THESIS_POPULATIONS: [usize; 6] = [233, 377, 610, 987, 1597, 2584];
/// Earlier Fibonacci numbers, which leave most of the time to the deeper local search.
const TUNED_POPULATIONS: [usize; 6] = [34, 55, 89, 144, 233, 377];
/// The most communities searched deeply in one generation.
const DEEP_SEARCHES: usize = 6;
/// The parameters that the thesis tuned offline (section 4.5).
const FIXED: Parameters =
    Parameters { population: 987, elite_share: 0.10, mutant_share: 0.25, elite_bias: 0.80 };

/// The components of one run.
pub struct Plan {
    /// The sizes that Q-learning chooses from.
    pub populations: [usize; 6],
    /// The parameters to use in place of Q-learning's.
    pub fixed: Option<Parameters>,
    pub decoders: &'static [Decoder],
    pub local_search: bool,
    /// Whether RVND is followed by annealing and recombination, whose tours enter the population.
    pub deep_search: bool,
}

impl Plan {
    pub fn new(settings: &Settings) -> Self {
        let tuned = settings.preset != Preset::Thesis;
        let without = |part| settings.ablation == Some(part);
        let decoders = if without(Ablation::FirstDecoderOnly) { 1 } else { Decoder::ALL.len() };
        let local_search = !without(Ablation::NoLocalSearch);
        Self {
            populations: if tuned { TUNED_POPULATIONS } else { THESIS_POPULATIONS },
            fixed: without(Ablation::FixedParameters).then_some(FIXED),
            decoders: &Decoder::ALL[..decoders],
            local_search,
            deep_search: tuned && local_search,
        }
    }

    /// The most communities searched in one generation, the best first.
    pub fn most_searches(&self) -> usize {
        if self.deep_search { DEEP_SEARCHES } else { usize::MAX }
    }
}
