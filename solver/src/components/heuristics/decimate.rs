//! Episodes of decimation.

use super::heuristic::{Effort, Episode, Found, Heuristic, Resources};
use crate::common::problem::Problem;
use crate::components::decimation::{CostProfile, decimate};

/// Builds new tours by belief propagation.
#[derive(Clone, Copy)]
pub struct Decimation(CostProfile);

impl Decimation {
    /// `None` unless the costs lack geometry.
    pub fn of(problem: &Problem) -> Option<Self> {
        CostProfile::of(problem).map(Self)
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
