//! A genetic algorithm with edge assembly crossover (Nagata and Kobayashi, 2013).
//!
//! A child is one parent with a cycle of legs exchanged for the other's. Members of a family with
//! one visit count as one node, and are chosen again. Any other family that is left out of balance
//! is repaired as in annealing.

mod child;
mod cycles;
mod edge_frequencies;
mod population;

pub use population::Population;

use crate::common::problem::Problem;

/// On more nodes no population would converge in a usual run, since a child takes linear time.
const MOST_NODES: usize = 5_000;
/// Annealing alone finds the best tour of fewer stops than this.
const LEAST_STOPS: usize = 8;
/// The first population's size, and the largest. Each is two thirds larger than the one before,
/// takes twice as long, and is far more likely to end at the optimum.
const FIRST_SIZE: usize = 24;
const LARGEST_SIZE: usize = 400;

pub fn is_possible(problem: &Problem) -> bool {
    problem.nodes <= MOST_NODES && problem.most_stops() >= LEAST_STOPS
}

/// The populations that no thread is working on.
pub struct Populations<'a> {
    problem: &'a Problem<'a>,
    seed: u64,
    idle: Vec<Population<'a>>,
    next_size: usize,
}

impl<'a> Populations<'a> {
    pub fn new(problem: &'a Problem<'a>, seed: u64) -> Self {
        Self { problem, seed, idle: Vec::new(), next_size: FIRST_SIZE }
    }

    /// Takes the smallest population that has not converged, or starts a new one.
    pub fn take(&mut self) -> Population<'a> {
        self.idle.pop().unwrap_or_else(|| {
            let size = self.next_size;
            self.next_size = LARGEST_SIZE.min(size * 5 / 3);
            self.seed = self.seed.wrapping_mul(31).wrapping_add(1);
            Population::new(self.problem, size, self.seed)
        })
    }

    pub fn put_back(&mut self, population: Population<'a>) {
        if !population.has_converged() {
            let place = self.idle.partition_point(|other| other.size > population.size);
            self.idle.insert(place, population);
        }
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::{Preset, Tour};

    use super::*;
    use crate::testing::*;

    #[test]
    fn a_population_converges_near_the_optimum_with_families_of_any_kind() {
        for seed in 0..12 {
            let draw = if seed % 2 == 0 { one_visit_instance } else { random_instance };
            let instance = draw(70, Flavour::Plane, seed % 3 > 0, seed);
            let problem = problem_of(&instance);
            let mut population = Population::new(&problem, 60, seed);
            population.evolve(u64::MAX, NEVER);
            let cost =
                Tour::new(&instance, population.best().unwrap().nodes_from_depot()).unwrap().cost();
            let optimum =
                crate::solve(&instance, &exact(Preset::Tuned, 1), &()).unwrap().tour.cost();
            assert!(population.has_converged() && cost < 1.03 * optimum, "{cost} for {optimum}");
        }
    }
}
