//! What the parameters make of a run of BRKGA-QL.

use std::cell::LazyCell;

use ftsp_model::Parameters;

use super::decoder::Decoder;
use super::q_learning::GenerationParameters;

/// The population sizes of Table 3.1.
const THESIS_POPULATIONS: [usize; 6] = [233, 377, 610, 987, 1597, 2584];
/// Earlier Fibonacci numbers, which leave most of the time to the deeper local search.
const TUNED_POPULATIONS: [usize; 6] = [34, 55, 89, 144, 233, 377];
/// The most communities searched deeply in one generation.
const DEEP_SEARCHES: usize = 6;

/// The components of one run.
pub struct Plan {
    /// The sizes that Q-learning chooses from.
    pub populations: [usize; 6],
    parameters: Parameters,
    pub decoders: &'static [Decoder],
    pub local_search: bool,
    /// Whether RVND is followed by annealing and recombination, whose tours enter the population.
    pub deep_search: bool,
}

impl Plan {
    pub fn new(&parameters: &Parameters) -> Self {
        let local_search = parameters.brkga_local_search;
        Self {
            populations: if parameters.brkga_small_populations {
                TUNED_POPULATIONS
            } else {
                THESIS_POPULATIONS
            },
            parameters,
            decoders: &Decoder::ALL[..parameters.brkga_decoders],
            local_search,
            deep_search: parameters.brkga_deep_search && local_search,
        }
    }

    /// The parameters of a generation: those that are set, and for the rest those that Q-learning
    /// would `choose`.
    pub fn generation(
        &self,
        choose: impl FnOnce() -> GenerationParameters,
    ) -> GenerationParameters {
        let (set, chosen) = (&self.parameters, LazyCell::new(choose));
        GenerationParameters {
            population: set.brkga_population.unwrap_or_else(|| chosen.population),
            elite_share: set.brkga_elite_share.unwrap_or_else(|| chosen.elite_share),
            mutant_share: set.brkga_mutant_share.unwrap_or_else(|| chosen.mutant_share),
            elite_bias: set.brkga_elite_bias.unwrap_or_else(|| chosen.elite_bias),
        }
    }

    /// The most communities searched in one generation, the best first.
    pub fn most_searches(&self) -> usize {
        if self.deep_search { DEEP_SEARCHES } else { usize::MAX }
    }
}
