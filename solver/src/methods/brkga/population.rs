//! The population and its evolution (Figure 3.6).

use ftsp_model::Front;
use rand::distr::Bernoulli;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::chromosome::Chromosome;
use super::decoder::{Decoder, Workspace};
use super::q_learning::GenerationParameters;
use crate::common::pipeline::share;
use crate::common::problem::Problem;
use crate::common::run::Run;

/// Chromosomes, cheapest first.
pub struct Population<'a> {
    pub run: &'a Run<'a>,
    pub problem: &'a Problem<'a>,
    pub members: Vec<Chromosome>,
    /// Dead members, whose memory the next generation uses.
    spare: Vec<Chromosome>,
    decoders: &'static [Decoder],
}

impl<'a> Population<'a> {
    /// An empty population. Its first generation is all mutants.
    pub fn new(run: &'a Run<'a>, problem: &'a Problem<'a>, decoders: &'static [Decoder]) -> Self {
        Self { run, problem, members: Vec::new(), spare: Vec::new(), decoders }
    }

    fn blank(&self) -> Chromosome {
        Chromosome::blank(self.problem.nodes - self.problem.first_customer() + 1)
    }

    /// Adds a member that decodes to `tour`, and that local search skips if it is `searched`.
    pub fn adopt(&mut self, tour: &[usize], searched: bool, rng: &mut impl Rng) {
        let mut member = self.spare.pop().unwrap_or_else(|| self.blank());
        member.encode(self.problem, tour, rng);
        member.searched = searched;
        self.members.push(member);
        self.evaluate();
    }

    /// Replaces all but the elite by mutants and children. Returns whether there is a new best
    /// member.
    ///
    /// A shrinking population loses its worst members, and a growing one gains children.
    pub fn evolve(&mut self, parameters: GenerationParameters, rng: &mut impl Rng) -> bool {
        let best = self.members.first().map_or(f64::INFINITY, |member| member.cost);
        let survivors = parameters.elite().min(self.members.len());
        let parents = &self.members[..parameters.population.min(self.members.len())];
        let elite = &parents[..survivors];
        let others = if survivors < parents.len() { &parents[survivors..] } else { elite };
        let mutants = if parents.len() < 2 { usize::MAX } else { parameters.mutants() };

        let births = parameters.population - survivors;
        let mut born = self.spare.split_off(self.spare.len().saturating_sub(births));
        born.resize_with(births, || self.blank());
        let (seed, bias) = (rng.random::<u64>(), bias(parameters));
        share(
            born.iter_mut().enumerate(),
            || (),
            |(), (index, child)| {
                let rng = &mut SmallRng::seed_from_u64(seed.wrapping_add(index as u64));
                match elite.choose(rng).zip(others.choose(rng)).filter(|_| index >= mutants) {
                    Some((elite, other)) => child.cross(elite, other, bias, rng),
                    None => child.randomise(rng),
                }
            },
        );

        self.spare.extend(self.members.drain(survivors..));
        self.members.append(&mut born);
        self.evaluate();
        self.members[0].cost < best
    }

    /// Decodes the new members, restores the order, and offers the best to the run.
    pub fn evaluate(&mut self) {
        let (run, problem, decoders) = (self.run, self.problem, self.decoders);
        let (workspace, stop) = (|| Workspace::new(problem, decoders), || run.should_stop());
        let fresh = self.members.iter_mut().filter(|member| member.cost == f64::INFINITY);
        share(fresh, workspace, |workspace, member| {
            if !stop() {
                let route = workspace.decode(&member.keys, &stop);
                run.offer_early(route);
                member.cost = route.cost();
            }
        });
        self.members.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if self.members[0].cost < run.incumbent_cost() {
            run.offer(workspace().decode(&self.members[0].keys, &stop), Front::Search);
        }
    }
}

/// The coin that gives a child its elite parent's key.
pub fn bias(parameters: GenerationParameters) -> Bernoulli {
    Bernoulli::new(parameters.elite_bias).expect("the listed biases are probabilities")
}

#[cfg(test)]
mod tests {
    use ftsp_model::Settings;

    use super::*;
    use crate::testing::{on_a_line, problem_of, rng};

    #[test]
    fn adopted_tours_take_no_new_memory_once_members_have_died() {
        let (instance, mut settings, rng) =
            (on_a_line(&[(5, 2)]), Settings::default(), &mut rng(1));
        settings.time_limit = f64::INFINITY;
        let (run, problem) = (Run::start(&instance, &settings, &()), problem_of(&instance));
        let mut population = Population::new(&run, &problem, &Decoder::ALL);
        let parameters = GenerationParameters {
            population: 10,
            elite_share: 0.2,
            mutant_share: 0.2,
            elite_bias: 0.7,
        };
        for _ in 0..100 {
            population.evolve(parameters, rng);
            population.adopt(&[0, 1, 2], true, rng);
        }
        assert!(population.members.len() + population.spare.len() <= 20);
    }
}
