//! Episodes of decimation.

use super::heuristic::{Effort, Episode, Found, Heuristic, Resources};
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::decimation::{CostProfile, decimate};

/// Builds new tours by belief propagation.
#[derive(Clone, Copy)]
pub struct Decimation(CostProfile);

impl Decimation {
    /// `None` if it is switched off, or the costs have a geometry.
    pub fn of(run: &Run, problem: &Problem) -> Option<Self> {
        run.parameters.heuristics_decimation.then(|| CostProfile::of(problem))?.map(Self)
    }
}

impl Heuristic for Decimation {
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p> {
        let problem = resources.problem;
        Box::new(move |run, annealer| {
            let route = decimate(run, problem, annealer, self.0, effort.moves);
            Found { route, ..Found::default() }
        })
    }
}
