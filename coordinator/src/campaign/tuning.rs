//! A tuning file: a campaign file with one solver, whose grid is searched, and a `[tune]` table.

use std::path::Path;

use ftsp_formats::ReadError;
use ftsp_suite::catalogue::Tsplib;

use super::file::{Strategy, TuneTable};
use super::{Campaign, Configuration, MAX_JOBS, Prepared, Solver, instances, open};

/// The default population, for each parameter. It must not depend on the budget, which may be raised.
const USUAL_POPULATION: usize = 5;
const POPULATIONS: std::ops::RangeInclusive<usize> = 2..=1000;
/// The most configurations that a tuning tries. Each generation ranks them all.
const MOST_TRIALS: usize = 10_000;

/// A valid tuning, with its instances built.
pub struct Tuning {
    /// The training instances, and the solver with its grid.
    pub(crate) training: Campaign,
    pub(crate) held_out: Vec<Prepared>,
    /// How many configurations the budget allows.
    pub(crate) trials: usize,
    pub(crate) population: usize,
    pub(crate) strategy: Strategy,
    pub(crate) seed: u32,
}

impl Tuning {
    /// Reads a tuning file and every instance that it names.
    pub fn read(path: &Path, tsplib: &Tsplib) -> Result<Self, ReadError> {
        let (source, mut file) = open(path)?;
        let lacking =
            || source.fault(0..0, "a tuning needs a [tune] table, with `budget` and `held_out`");
        let TuneTable { budget, held_out, population, search, seed } =
            file.tune.take().ok_or_else(lacking)?.into_inner();
        let (mut training, keys) = Campaign::without_instances(source.clone(), file)?;
        let [solver] = &training.solvers[..] else {
            return Err(
                source.fault(training.solvers[1].span_of("method"), "a tuning has one [[solver]]")
            );
        };
        if solver.grid.count() < 2 {
            let cause = "the solver needs a `grid` with the options to choose from";
            return Err(source.fault(solver.span_of("grid"), cause));
        } else if *training.share_bounds.get_ref() {
            let cause = "runs that share bounds cannot be compared";
            return Err(source.fault(training.share_bounds.span(), cause));
        }
        let origins = instances::resolve(&source, &keys.instances, tsplib)?;
        let runs_per_trial = origins.len() * solver.seeds.len();
        let (least, most) = (2 * runs_per_trial, MAX_JOBS.min(MOST_TRIALS * runs_per_trial));
        if !(least..=most).contains(budget.get_ref()) {
            let cause = format!(
                "budget must be from {least} to {most} runs: each configuration takes {runs_per_trial}"
            );
            return Err(source.fault(budget.span(), cause));
        }
        let trials = solver.grid.count().min(budget.get_ref() / runs_per_trial);
        let population = match population {
            Some(given) if POPULATIONS.contains(given.get_ref()) => given.into_inner(),
            Some(given) => {
                let cause = format!(
                    "population must be from {} to {}",
                    POPULATIONS.start(),
                    POPULATIONS.end()
                );
                return Err(source.fault(given.span(), cause));
            }
            None => USUAL_POPULATION * solver.grid.0.len(),
        };

        training.instances = training.prepare(origins, &keys.read, tsplib)?;
        let unseen = training.prepare(
            instances::resolve(&source, &held_out, tsplib)?,
            &keys.read,
            tsplib,
        )?;
        let is_seen = |it: &&Prepared| training.instances.iter().any(|seen| seen.hash == it.hash);
        if let Some(seen) = unseen.iter().find(is_seen) {
            let cause =
                format!("{} is held out, and is also among the training instances", seen.name);
            return Err(source.fault(held_out.span(), cause));
        }
        let strategy = search.map(|word| word.0).unwrap_or_default();
        Ok(Self {
            training,
            held_out: unseen,
            trials,
            population,
            strategy,
            seed: seed.unwrap_or(1),
        })
    }

    /// Its solver and training instances, so that they can be checked against this machine.
    pub fn template(&mut self) -> &mut Campaign {
        &mut self.training
    }

    pub(crate) fn solver(&self) -> &Solver {
        &self.training.solvers[0]
    }

    /// The campaign `NAME.SUFFIX`, with a solver for each configuration. The empty one has the defaults.
    pub(crate) fn campaign(
        &self,
        suffix: &str,
        configurations: &[Configuration],
        instances: &[Prepared],
    ) -> Campaign {
        let Campaign { source, name, priority, share_bounds, .. } = &self.training;
        Campaign {
            source: source.clone(),
            name: format!("{name}.{suffix}"),
            priority: *priority,
            share_bounds: share_bounds.clone(),
            solvers: configurations.iter().map(|it| self.solver().configured(it)).collect(),
            instances: instances.into(),
            notes: Vec::new(),
        }
    }
}
