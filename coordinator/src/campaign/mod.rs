//! Campaign files: read, checked and resolved in full before anything is stored.

mod file;
mod grid;
mod instances;
mod parse;
mod presentation;
mod reading;
mod seeds;
mod solver;
mod source;
mod tuning;

use std::collections::BTreeMap;
use std::path::Path;

use file::File;
pub(crate) use file::{Strategy, TimeLimit};
use ftsp_formats::{ReadError, read_text};
use ftsp_model::Method;
use ftsp_shared::ProgramVersion;
use ftsp_suite::catalogue::Tsplib;
pub(crate) use grid::Configuration;
pub(crate) use instances::Prepared;
pub(crate) use presentation::Presentation;
pub(crate) use solver::{MOST_SPLIT, Solver, stored_settings};
use source::Source;
pub(crate) use source::check_name;
use toml::Spanned;
pub use tuning::Tuning;

/// The most jobs in one file: 500 times the thesis's whole experiment.
const MAX_JOBS: usize = 1_000_000;

/// The most bytes in a file: room for 50,000 paths. Parsing may take fifty times as much memory.
const MAX_FILE_BYTES: u64 = 4 << 20;

/// A valid campaign, with its instances built.
#[derive(Clone)]
pub struct Campaign {
    pub(crate) source: Source,
    pub(crate) name: String,
    pub(crate) priority: i32,
    pub(crate) share_bounds: Spanned<bool>,
    pub(crate) solvers: Vec<Solver>,
    pub(crate) instances: Vec<Prepared>,
    pub(crate) notes: Vec<String>,
}

struct InstanceKeys {
    instances: Spanned<Vec<Spanned<String>>>,
    read: reading::Table,
}

fn open(path: &Path) -> Result<(Source, File), ReadError> {
    let source = Source { path: path.into(), content: read_text(path, MAX_FILE_BYTES)? };
    parse::parse(&source).map(|file| (source, file))
}

impl Campaign {
    /// Reads a campaign file and every instance that it names.
    pub fn read(path: &Path, tsplib: &Tsplib) -> Result<Self, ReadError> {
        let (source, file) = open(path)?;
        if let Some(table) = &file.tune {
            return Err(source.fault(table.span(), "a file with a [tune] table is for `ftsp tune`"));
        }
        let (mut campaign, lists) = Self::without_instances(source, file)?;
        let Self { source, solvers, .. } = &campaign;
        let jobs_per_instance = solvers.iter().map(|solver| solver.jobs_per_instance(source));
        let jobs_per_instance = jobs_per_instance.sum::<Result<usize, _>>()?;
        let origins = instances::resolve(source, &lists.instances, tsplib)?;
        let jobs = origins.len().saturating_mul(jobs_per_instance);
        if jobs > MAX_JOBS {
            let cause = format!("the campaign has {jobs} jobs, and the limit is {MAX_JOBS}");
            return Err(ReadError::new(path, None, cause));
        }
        campaign.solvers = solver::expand_grids(source, solvers)?;
        campaign.instances = campaign.prepare(origins, &lists.read, tsplib)?;
        Ok(campaign)
    }

    /// The campaign, with its grids as they are, and the keys that say which instances it has.
    fn without_instances(source: Source, file: File) -> Result<(Self, InstanceKeys), ReadError> {
        let File { name, instances, share_bounds, proof, split, priority, read, solver, .. } = file;
        let campaign = Self {
            name: source.name("name", &name)?,
            solvers: solver::check_all(&source, solver, proof, split)?,
            share_bounds: share_bounds.unwrap_or(Spanned::new(0..0, false)),
            instances: Vec::new(),
            notes: Vec::new(),
            priority,
            source,
        };
        Ok((campaign, InstanceKeys { instances, read }))
    }

    /// Builds instances, which every solver must be able to take.
    fn prepare(
        &mut self,
        origins: instances::Origins,
        read: &reading::Table,
        tsplib: &Tsplib,
    ) -> Result<Vec<Prepared>, ReadError> {
        let Self { source, solvers, notes, .. } = self;
        let options = reading::options(source, read)?;
        let instances = instances::prepare_all(source, origins, &options, tsplib, notes)
            .map_err(reading::in_a_campaigns_words)?;
        let brkga = solvers.iter().find(|solver| solver.settings.method == Method::BrkgaQl);
        if let Some((solver, order)) = brkga.zip(instances.iter().find(|it| it.is_in_pieces)) {
            let cause = format!(
                "{} is an order in pieces, which the decoders of brkga-ql cannot take",
                order.name
            );
            return Err(source.fault(solver.span_of("method"), cause));
        }
        Ok(instances)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Notes the version of each program that this machine is to run, and refuses one that it lacks.
    pub fn use_programs(
        &mut self,
        versions: &BTreeMap<String, ProgramVersion>,
    ) -> Result<(), ReadError> {
        for solver in &mut self.solvers {
            let Some(program) = &solver.settings.program else { continue };
            let lacking = || {
                let cause = format!(
                    "this machine has no program {program}: add --solver '{program}=COMMAND'"
                );
                self.source.fault(solver.span_of("program"), cause)
            };
            solver.local_version = Some(versions.get(program).ok_or_else(lacking)?.clone());
        }
        Ok(())
    }

    /// Refuses a campaign that asks for an LP solver for which `check` has an error.
    pub fn check_lp<E: std::fmt::Display>(
        &self,
        check: impl Fn(ftsp_model::Lp) -> Result<(), E>,
    ) -> Result<(), ReadError> {
        self.solvers.iter().try_for_each(|solver| {
            check(solver.settings.lp)
                .map_err(|error| self.source.fault(solver.span_of("lp"), error))
        })
    }

    /// Refuses a campaign that has a job which needs more than `cores` threads.
    pub fn check_fits(&self, cores: usize) -> Result<(), ReadError> {
        let Some(solver) = self.solvers.iter().find(|solver| solver.settings.threads > cores)
        else {
            return Ok(());
        };
        let cause = format!(
            "solver {} needs {} threads, more than the {cores} that can run at once here",
            solver.label, solver.settings.threads
        );
        Err(self.source.fault(solver.span_of("threads"), cause))
    }
}

#[cfg(test)]
mod tests;
