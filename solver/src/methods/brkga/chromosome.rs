//! Random keys: one for each customer, and a last one that picks the decoder.

use rand::Rng;
use rand::distr::Bernoulli;

use crate::common::problem::Problem;

/// A member of the population. The key of node i is `keys[i - 1]`, or `keys[i]` with no depot.
#[derive(Clone, Debug)]
pub struct Chromosome {
    pub keys: Vec<f32>,
    /// The cost of the decoded tour; infinite until it is decoded.
    pub cost: f64,
    /// Whether local search has started from these keys.
    pub searched: bool,
}

impl Chromosome {
    pub fn blank(keys: usize) -> Self {
        Self { keys: vec![0.0; keys], cost: f64::INFINITY, searched: false }
    }

    /// Becomes a mutant.
    pub fn randomise(&mut self, rng: &mut impl Rng) {
        self.renew().for_each(|key| *key = rng.random());
    }

    /// Becomes a child by parametrised uniform crossover (Figure 3.7).
    pub fn cross(&mut self, elite: &Self, other: &Self, bias: Bernoulli, rng: &mut impl Rng) {
        for ((key, &elite), &other) in self.renew().zip(&elite.keys).zip(&other.keys) {
            *key = std::hint::select_unpredictable(rng.sample(bias), elite, other);
        }
    }

    /// Becomes its own child by a mutant (the perturbation of section 3.4).
    pub fn perturb(&mut self, bias: Bernoulli, rng: &mut impl Rng) {
        for key in self.renew() {
            if !rng.sample(bias) {
                *key = rng.random();
            }
        }
    }

    /// Takes keys that the first decoder turns into `tour`, which starts at any depot.
    pub fn encode(&mut self, problem: &Problem, tour: &[usize], rng: &mut impl Rng) {
        self.renew().for_each(|key| *key = rng.random_range(0.5..1.0));
        let first = problem.first_customer();
        for (place, &node) in tour.iter().enumerate().skip(first) {
            self.keys[node - first] = 0.5 * place as f32 / tour.len() as f32;
        }
        let decoder_key = self.keys.len() - 1;
        self.keys[decoder_key] = 0.0;
    }

    fn renew(&mut self) -> impl Iterator<Item = &mut f32> {
        self.cost = f64::INFINITY;
        self.searched = false;
        self.keys.iter_mut()
    }
}
