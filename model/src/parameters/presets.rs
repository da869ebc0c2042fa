//! The presets and the ablations, as sets of parameters.

use super::table::Parameters;
use crate::method::{Ablation, Preset};

impl Parameters {
    /// The parameters that a preset and an ablation stand for.
    pub fn of(preset: Preset, ablation: Option<Ablation>) -> Self {
        let preset = match preset {
            Preset::Tuned => Self::default(),
            Preset::Thesis => Self::thesis(),
        };
        match ablation {
            Some(Ablation::NoLocalSearch) => Self { brkga_local_search: false, ..preset },
            Some(Ablation::FirstDecoderOnly) => Self { brkga_decoders: 1, ..preset },
            // The thesis tuned these offline (section 4.5).
            Some(Ablation::FixedParameters) => Self {
                brkga_population: Some(987),
                brkga_elite_share: Some(0.10),
                brkga_mutant_share: Some(0.25),
                brkga_elite_bias: Some(0.80),
                ..preset
            },
            None => preset,
        }
    }

    /// The thesis's components. It gives the search front one thread in eight.
    pub fn thesis() -> Self {
        Self {
            pbc_sweeps: false,
            pbc_held_karp: false,
            pbc_merge_places: false,
            pbc_exact_tsp: true,
            pbc_search_thread: true,
            pbc_search_share: 0.125,
            separation_cut_pool: false,
            separation_mean_point: false,
            separation_tabu: true,
            separation_fans: false,
            separation_shrinking: false,
            separation_max_flow_last: true,
            separation_family_flows: false,
            separation_family_shares: false,
            separation_parity: false,
            separation_most_cuts: None,
            brkga_small_populations: false,
            brkga_deep_search: false,
            ..Self::default()
        }
    }
}
