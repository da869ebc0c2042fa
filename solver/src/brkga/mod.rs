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

use self::intensification::Intensifier;
use self::plan::Plan;
use self::population::Population;
use self::q_learning::{Parameters, QLearning};
use crate::graph::Graph;
use crate::route::Route;
use crate::run::Run;
use crate::stopping::Stopping;

/// Without a new best, local search runs once in every (nodes / this) generations.
const NODES_PER_QUIET_GENERATION: usize = 5;
/// The most parameter choices that a run reports: enough for a plot.
const MOST_CHOICES: usize = 256;

/// Algorithm 5.
pub fn solve(run: &Run, graph: &Graph) -> HeuristicStatistics {
    let plan = Plan::new(run.settings);
    let mut rng = SmallRng::seed_from_u64(run.settings.seed);
    let mut statistics = HeuristicStatistics::default();
    let mut history = History::default();
    let mut stopping = Stopping::new(run);
    let mut learner = QLearning::new(plan.populations);
    let mut population = Population::new(run, graph, plan.decoders);
    let mut intensifier = Intensifier::new(&plan, Route::new(graph, run.tour().nodes()));
    let interval = (graph.nodes / NODES_PER_QUIET_GENERATION).max(1) as u64;

    while !stopping.is_done() {
        if run.take_outside_tour() || (plan.deep_search && stopping.iterations() == 0) {
            population.adopt(run.tour().nodes(), &mut rng);
        }
        let progress = stopping.progress();
        let parameters = plan.fixed.unwrap_or_else(|| learner.choose(progress, &mut rng));
        history.record(stopping.iterations(), run.seconds(), parameters);

        let improved = population.evolve(parameters, &mut rng);
        if improved {
            learner.reward(progress);
        }
        if plan.local_search && (improved || stopping.iterations().is_multiple_of(interval)) {
            intensifier.intensify(&mut population, parameters, &mut rng);
        }
        stopping.count(1);
    }
    statistics.iterations = stopping.iterations();
    statistics.local_searches = intensifier.searches;
    statistics.choices = history.choices;
    statistics
}

/// Parameter choices at evenly spaced generations. The spacing doubles whenever the list is full.
#[derive(Default)]
struct History {
    choices: Vec<ParameterChoice>,
    doublings: u32,
}

impl History {
    fn record(&mut self, generation: u64, seconds: f64, parameters: Parameters) {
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
