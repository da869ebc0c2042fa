//! BRKGA-QL: a biased random-key genetic algorithm steered by Q-learning (sections 3.2 to 3.6).

mod chromosome;
mod communities;
mod decoder;
mod intensification;
mod plan;
mod population;
mod q_learning;

use ftsp_model::{HeuristicStatistics, ParameterChoice};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::intensification::{Found, Intensifier};
use self::plan::Plan;
use self::population::Population;
use self::q_learning::{GenerationParameters, QLearning};
use crate::common::pipeline::{Driver, Next, Pace, drive};
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::common::stopping::Stopping;

/// Without a new best, local search runs once in every (nodes / this) generations.
const NODES_PER_QUIET_GENERATION: usize = 5;
/// The most parameter choices that a run reports: enough for a plot.
const MOST_CHOICES: usize = 256;
/// Searches begun ahead of need for each other thread, to occupy it while one evolves the
/// population.
const SEARCHES_IN_RESERVE: usize = 3;

/// Evolves the population on the current rayon pool, while local search runs beside it.
pub fn solve(run: &Run, problem: &Problem) -> HeuristicStatistics {
    let plan = Plan::new(&run.parameters);
    let mut evolution = Evolution {
        plan: &plan,
        rng: SmallRng::seed_from_u64(run.settings.seed),
        history: History::default(),
        stopping: Stopping::new(run),
        learner: QLearning::new(plan.populations),
        population: Population::new(run, problem, plan.decoders),
        intensifier: Intensifier::new(run, problem, &plan),
    };
    let reserve = SEARCHES_IN_RESERVE * (rayon::current_num_threads() - 1);
    let width = plan.most_searches();
    drive(&mut evolution, Pace { reserve, width, repeatable: run.is_repeatable() });

    let mut statistics = HeuristicStatistics::default();
    statistics.iterations = evolution.stopping.iterations();
    statistics.local_searches = evolution.intensifier.searches;
    statistics.choices = evolution.history.choices;
    statistics
}

struct Evolution<'a> {
    plan: &'a Plan,
    rng: SmallRng,
    history: History,
    stopping: Stopping<'a>,
    learner: QLearning,
    population: Population<'a>,
    intensifier: Intensifier<'a>,
}

impl Evolution<'_> {
    /// One pass of Algorithm 5.
    fn generation(&mut self) {
        let Self { plan, rng, history, stopping, learner, population, intensifier } = self;
        let (run, problem) = (population.run, population.problem);
        if run.take_outside_tour() || (plan.deep_search && stopping.iterations() == 0) {
            population.adopt(run.incumbent().nodes(), false, rng);
        }
        let progress = stopping.progress();
        let parameters = plan.generation(|| learner.choose(progress, rng));
        history.record(stopping.iterations(), run.seconds(), parameters);

        let improved = population.evolve(parameters, rng);
        if improved {
            learner.reward(progress);
        }
        let interval = (problem.nodes / NODES_PER_QUIET_GENERATION).max(1) as u64;
        if plan.local_search && (improved || stopping.iterations().is_multiple_of(interval)) {
            intensifier.intensify(population, parameters, rng);
        }
        stopping.count(1);
    }
}

impl<'a> Driver<'a> for Evolution<'a> {
    type Outcome = Option<Found>;

    /// A search that is waiting, or else another generation.
    fn begin(&mut self) -> Next<'a, Option<Found>> {
        match self.intensifier.begin(&mut self.rng) {
            Some(task) => Next::Task(task),
            None if self.stopping.is_done() => Next::Nothing,
            None => {
                self.generation();
                Next::Soon
            }
        }
    }

    fn end(&mut self, found: Option<Found>) {
        if let Some(found) = found {
            self.intensifier.end(found, &mut self.population, &mut self.rng);
            // Counting no iterations still notes a better tour, which ends a stagnation.
            self.stopping.count(0);
        }
    }
}

/// Parameter choices at evenly spaced generations. The spacing doubles whenever the list is full.
#[derive(Default)]
struct History {
    choices: Vec<ParameterChoice>,
    doublings: u32,
}

impl History {
    fn record(&mut self, generation: u64, seconds: f64, parameters: GenerationParameters) {
        if !generation.is_multiple_of(1 << self.doublings) {
            return;
        }
        if self.choices.len() == MOST_CHOICES {
            self.choices = self.choices.iter().step_by(2).cloned().collect();
            self.doublings += 1;
        }
        let mut choice = ParameterChoice::default();
        choice.seconds = seconds;
        choice.population = parameters.population;
        choice.elite_share = parameters.elite_share;
        choice.mutant_share = parameters.mutant_share;
        choice.elite_bias = parameters.elite_bias;
        self.choices.push(choice);
    }
}
