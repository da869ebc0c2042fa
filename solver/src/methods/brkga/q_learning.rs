//! Online choice of the genetic algorithm's parameters (sections 3.3 and 3.4).

use rand::Rng;
use rand::seq::IteratorRandom;

/// The actions of Table 3.1, apart from the population sizes.
const ELITE_SHARES: [f64; 5] = [0.30, 0.25, 0.20, 0.15, 0.10];
const MUTANT_SHARES: [f64; 5] = [0.25, 0.20, 0.15, 0.10, 0.05];
const ELITE_BIASES: [f64; 6] = [0.80, 0.75, 0.70, 0.65, 0.60, 0.55];
/// The chance of a random action at the end of the run (ε_min).
const FINAL_EXPLORATION: f64 = 0.01;
/// How far the learning rate falls from 1 over the run (equation 3.5).
const LEARNING_DECAY: f64 = 0.9;
/// The weight of future rewards (df).
const DISCOUNT: f64 = 0.8;

/// The parameters of one generation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GenerationParameters {
    /// The number of members (p).
    pub population: usize,
    /// The share kept unchanged (p_e).
    pub elite_share: f64,
    /// The share drawn at random (p_m).
    pub mutant_share: f64,
    /// The chance that a child takes a key from its elite parent (ρ_e).
    pub elite_bias: f64,
}

impl GenerationParameters {
    pub fn elite(self) -> usize {
        (self.population as f64 * self.elite_share) as usize
    }

    pub fn mutants(self) -> usize {
        (self.population as f64 * self.mutant_share) as usize
    }
}

/// One parameter: a single state, with a row of the Q-table.
struct State<T, const ACTIONS: usize> {
    actions: [T; ACTIONS],
    quality: [f64; ACTIONS],
    chosen: usize,
}

impl<T: Copy, const ACTIONS: usize> State<T, ACTIONS> {
    fn new(actions: [T; ACTIONS]) -> Self {
        Self { actions, quality: [0.0; ACTIONS], chosen: 0 }
    }

    fn best_quality(&self) -> f64 {
        self.quality.into_iter().fold(0.0, f64::max)
    }

    /// The ε-greedy policy, with ties broken at random.
    fn choose(&mut self, exploration: f64, rng: &mut impl Rng) -> T {
        let floor = if rng.random_bool(exploration) { 0.0 } else { self.best_quality() };
        let eligible = (0..ACTIONS).filter(|&action| self.quality[action] >= floor);
        self.chosen = eligible.choose(rng).unwrap_or_default();
        self.actions[self.chosen]
    }

    /// Equation 3.3 with a reward of 1.
    fn reward(&mut self, rate: f64) {
        let target = 1.0 + DISCOUNT * self.best_quality();
        self.quality[self.chosen] += rate * (target - self.quality[self.chosen]);
    }
}

/// The agent. `progress` is the share of the run that has passed (t/T).
pub struct QLearning {
    population: State<usize, 6>,
    elite_share: State<f64, 5>,
    mutant_share: State<f64, 5>,
    elite_bias: State<f64, 6>,
}

impl QLearning {
    pub fn new(populations: [usize; 6]) -> Self {
        Self {
            population: State::new(populations),
            elite_share: State::new(ELITE_SHARES),
            mutant_share: State::new(MUTANT_SHARES),
            elite_bias: State::new(ELITE_BIASES),
        }
    }

    pub fn choose(&mut self, progress: f64, rng: &mut impl Rng) -> GenerationParameters {
        let exploration = FINAL_EXPLORATION.powf(progress);
        GenerationParameters {
            population: self.population.choose(exploration, rng),
            elite_share: self.elite_share.choose(exploration, rng),
            mutant_share: self.mutant_share.choose(exploration, rng),
            elite_bias: self.elite_bias.choose(exploration, rng),
        }
    }

    /// Credits the last choice with a new best member.
    pub fn reward(&mut self, progress: f64) {
        let rate = 1.0 - LEARNING_DECAY * progress;
        self.population.reward(rate);
        self.elite_share.reward(rate);
        self.mutant_share.reward(rate);
        self.elite_bias.reward(rate);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rng;

    #[test]
    fn rewards_follow_equation_3_3() {
        let mut learner = QLearning::new([1, 2, 3, 4, 5, 6]);
        learner.reward(0.0);
        assert_eq!(learner.population.quality[0], 1.0);
        learner.reward(0.5);
        assert!((learner.population.quality[0] - (1.0 + 0.55 * 0.8)).abs() < 1e-12);
    }

    #[test]
    fn a_rewarded_choice_is_rare_at_the_start_and_usual_at_the_end() {
        let (mut learner, mut rng) = (QLearning::new([1, 2, 3, 4, 5, 6]), rng(1));
        let rewarded = learner.choose(0.0, &mut rng);
        learner.reward(0.0);
        let mut repeats =
            |progress| (0..1000).filter(|_| learner.choose(progress, &mut rng) == rewarded).count();
        assert!(repeats(0.0) < 10);
        assert!(repeats(1.0) > 940);
    }
}
