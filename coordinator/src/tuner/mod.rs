//! Bayesian network tuning (Nascimento and Chaves, 2020; thesis, section 4.5).
//!
//! Each generation is a campaign. The tuner stores nothing itself: its draws follow from its seed and
//! from the results so far, so a tuning that is started again proposes the same campaigns, finds them
//! done, and goes on where it stopped.

mod network;
mod ranking;
mod search;

use ftsp_report::{Configured, Tuned};
use ftsp_shared::ProgramVersion;
use network::Network;
use rand_mt::Mt;
use ranking::Trial;

use crate::campaign::{Configuration, Prepared, Strategy};
use crate::{Campaign, Database, Error, Tuning};

/// A campaign of a tuning.
pub struct Generation {
    /// What is to be submitted and run.
    pub campaign: Campaign,
    configurations: Vec<Configuration>,
}

/// A tuning under way.
pub struct Tuner {
    tuning: Tuning,
    sizes: Vec<usize>,
    random: Mt,
    trials: Vec<Trial>,
    generations: usize,
    /// The version of the external program that every run must be of.
    version: Option<ProgramVersion>,
}

impl Tuner {
    /// Starts from the first generation.
    pub fn new(tuning: Tuning) -> Self {
        let (sizes, version) =
            (tuning.solver().grid.sizes(), tuning.solver().local_version.clone());
        Self {
            random: Mt::new(tuning.seed),
            trials: Vec::new(),
            generations: 0,
            sizes,
            version,
            tuning,
        }
    }

    /// The next generation, unless the budget is spent. The first is drawn at random, and each
    /// later one is half its size.
    pub fn next_generation(&mut self) -> Option<Generation> {
        let Tuning { population, trials, strategy, ref training, .. } = self.tuning;
        let size = if self.trials.is_empty() { population } else { population.div_ceil(2) };
        let size = Some(size.min(trials - self.trials.len())).filter(|&size| size > 0)?;
        let examples = if strategy == Strategy::Network { self.elite() } else { Vec::new() };
        let tried = Vec::from_iter(self.trials.iter().map(|trial| trial.configuration.clone()));
        let configurations =
            search::propose(&self.sizes, &examples, &tried, size, &mut self.random);
        self.generations += 1;
        let mut generation =
            self.generation(&self.generations.to_string(), configurations, &training.instances);
        if self.trials.is_empty() {
            generation.campaign.notes.clone_from(&training.notes);
        }
        Some(generation)
    }

    /// Takes in a generation that has run. Returns a line on how far the tuning is.
    pub async fn learn(
        &mut self,
        database: &Database,
        generation: Generation,
    ) -> Result<String, Error> {
        let name = generation.campaign.name.clone();
        let trials = self.results(database, generation).await?;
        self.trials.extend(trials);
        let (best, score) = ranking::rank(&self.trials).swap_remove(0);
        if score.failed > 0 && self.trials.len() == self.tuning.trials
            || self.trials.iter().flat_map(|trial| &trial.runs).all(|run| run.cost.is_none())
        {
            let cause = format!(
                "no configuration has finished its runs: see `ftsp campaign status {name}`"
            );
            return Err(Error::Request(cause));
        }
        let (done, all) = (self.trials.len(), self.tuning.trials);
        Ok(format!("{name}: {done} of {all} configurations tried; the best is {}", best.label))
    }

    /// The best configuration and the solver's defaults, on the instances that were held out.
    pub fn validation(&self) -> Generation {
        let configurations = self.elite().into_iter().take(1).chain([Vec::new()]).collect();
        self.generation("held-out", configurations, &self.tuning.held_out)
    }

    /// All that the tuning has found, once its [validation](Self::validation) has run.
    pub async fn conclude(
        mut self,
        database: &Database,
        validation: Generation,
    ) -> Result<Tuned, Error> {
        let campaign = validation.campaign.name.clone();
        let held_out = self.results(database, validation).await?;
        let grid = &self.tuning.solver().grid;
        let describe = |(trial, score): (&Trial, _)| Configured {
            label: trial.label.clone(),
            generation: trial.generation,
            values: grid.values(&trial.configuration).into_iter().map(|it| it.1).collect(),
            score,
        };
        let best = self.tuning.solver().configured(&held_out[0].configuration);
        Ok(Tuned {
            campaign,
            parameters: grid.0.iter().map(|axis| axis.name.clone()).collect(),
            best: best.stored_settings()["parameters"].take(),
            training: ranking::rank(&self.trials).into_iter().map(describe).collect(),
            held_out: ranking::score(&held_out).into_iter().map(describe).collect(),
            arcs: Network::learn(&self.sizes, &self.elite()).arcs(),
        })
    }

    /// The best configurations so far, half a population of them.
    fn elite(&self) -> Vec<Configuration> {
        let best = ranking::rank(&self.trials).into_iter().take(self.tuning.population.div_ceil(2));
        best.map(|(trial, _)| trial.configuration.clone()).collect()
    }

    fn generation(
        &self,
        suffix: &str,
        configurations: Vec<Configuration>,
        instances: &[Prepared],
    ) -> Generation {
        Generation {
            campaign: self.tuning.campaign(suffix, &configurations, instances),
            configurations,
        }
    }

    async fn results(
        &mut self,
        database: &Database,
        generation: Generation,
    ) -> Result<Vec<Trial>, Error> {
        let Generation { campaign, configurations } = generation;
        let mut outcomes = database.outcomes(&campaign).await?;
        for version in outcomes.iter().filter_map(|run| run.program.as_deref()) {
            let expected = self.version.get_or_insert_with(|| version.clone());
            if let Some(difference) = expected.difference(version) {
                return Err(Error::Request(format!(
                    "campaign {} has runs of another program than the rest of this tuning: {difference}. \
                     Give the tuning a new name",
                    campaign.name
                )));
            }
        }
        let trial = |(solver, configuration): (crate::campaign::Solver, _)| Trial {
            runs: outcomes.extract_if(.., |run| run.label == solver.label).collect(),
            label: solver.label,
            generation: self.generations,
            configuration,
        };
        Ok(campaign.solvers.into_iter().zip(configurations).map(trial).collect())
    }
}
