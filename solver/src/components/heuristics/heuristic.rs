//! The interface of an improvement heuristic.

use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::annealing::{self, Annealer};
use crate::components::evolution::{Population, Populations};
use crate::components::recombination::Pool;

/// A way to find better tours.
pub trait Heuristic: Sync {
    /// Takes what one episode needs from the shared `resources`, and returns the episode. This runs
    /// under the scheduler's lock, so all slow work belongs in the episode.
    fn prepare<'h, 'p: 'h>(
        &'h self,
        effort: Effort,
        resources: &mut Resources<'p>,
    ) -> Episode<'h, 'p>;

    /// The lag of an episode as a [`Task`](crate::common::pipeline::Task).
    fn lag(&self) -> usize {
        annealing::LAG
    }
}

/// The work of one episode. It gets the thread's annealer, which also has its random numbers.
pub type Episode<'h, 'p> = Box<dyn FnOnce(&Run, &mut Annealer) -> Found<'p> + Send + 'h>;

/// What a policy asks of one episode.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The amount of work, in moves of annealing or their equivalent.
    pub moves: u64,
    /// How many rounds the policy has completed. A heuristic may vary its episodes by this.
    pub round: u64,
}

/// What the episodes of all threads share.
pub struct Resources<'p> {
    pub problem: &'p Problem<'p>,
    pub pool: Pool,
    pub populations: Populations<'p>,
}

/// The result of one episode.
#[derive(Default)]
pub struct Found<'p> {
    pub route: Option<Route>,
    /// The population that the episode took, if any, which goes back to the resources.
    pub population: Option<Population<'p>>,
    /// The work that the annealer has not counted, in moves.
    pub moves: u64,
}

impl From<Route> for Found<'_> {
    fn from(route: Route) -> Self {
        Self { route: Some(route), ..Self::default() }
    }
}
