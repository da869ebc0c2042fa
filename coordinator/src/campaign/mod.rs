//! Campaign files: read, checked and resolved in full before anything is stored.

mod file;
mod instances;
mod parse;
mod reading;
mod solver;
mod source;

use std::path::Path;

use ftsp_formats::{ReadError, read_text};
use ftsp_model::Method;
use ftsp_suite::catalogue::Tsplib;
pub(crate) use instances::Prepared;
pub(crate) use solver::Solver;
use source::Source;
use toml::Spanned;

/// The most jobs in one file: 500 times the thesis's whole experiment.
const MAX_JOBS: usize = 1_000_000;

/// The most bytes in a file: room for 50,000 paths. Parsing may take fifty times as much memory.
const MAX_FILE_BYTES: u64 = 4 << 20;

/// A valid campaign, with its instances built.
pub struct Campaign {
    pub(crate) source: Source,
    pub(crate) name: String,
    pub(crate) priority: i32,
    pub(crate) share_bounds: Spanned<bool>,
    pub(crate) solvers: Vec<Solver>,
    pub(crate) instances: Vec<Prepared>,
    pub(crate) notes: Vec<String>,
}

impl Campaign {
    /// Reads a campaign file and every instance that it names.
    pub fn read(path: &Path, tsplib: &Tsplib) -> Result<Self, ReadError> {
        let content = read_text(path, MAX_FILE_BYTES)?;
        let source = Source { path: path.into(), content };
        let file = parse::parse(&source)?;
        let name = source.name("name", &file.name)?;
        let solvers = solver::check_all(&source, file.solver, file.proof, file.split)?;
        let origins = instances::resolve(&source, &file.instances)?;
        let jobs = origins.len() * solvers.iter().map(|solver| solver.seeds.len()).sum::<usize>();
        if jobs > MAX_JOBS {
            let cause = format!("the campaign has {jobs} jobs, and the limit is {MAX_JOBS}");
            return Err(ReadError::new(path, None, cause));
        }
        let mut notes = Vec::new();
        let options = reading::options(&source, &file.read)?;
        let instances = instances::prepare_all(&source, origins, &options, tsplib, &mut notes)
            .map_err(reading::in_a_campaigns_words)?;
        let brkga = solvers.iter().find(|solver| solver.settings.method == Method::BrkgaQl);
        if let Some((solver, order)) = brkga.zip(instances.iter().find(|it| it.is_in_pieces)) {
            let cause = format!(
                "{} is an order in pieces, which the decoders of brkga-ql cannot take",
                order.name
            );
            return Err(source.fault(solver.span_of("method"), cause));
        }
        let share_bounds = file.share_bounds.unwrap_or(Spanned::new(0..0, false));
        Ok(Self { source, name, priority: file.priority, share_bounds, solvers, instances, notes })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Refuses a campaign that names a program which is not among these.
    pub fn check_programs(&self, has: impl Fn(&str) -> bool) -> Result<(), ReadError> {
        for solver in &self.solvers {
            if let Some(program) = solver.settings.program.as_deref().filter(|name| !has(name)) {
                let cause = format!(
                    "this machine has no program {program}: add --solver '{program}=COMMAND'"
                );
                return Err(self.source.fault(solver.span_of("program"), cause));
            }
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
