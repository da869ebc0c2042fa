//! A campaign's `[[solver]]` tables, checked.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use ftsp_formats::ReadError;
use ftsp_model::{Method, Settings};
use ftsp_shared::ProgramVersion;
use serde_json::{Value, json};
use toml::Spanned;

use super::file::{SolverTable, TimeLimit};
use super::grid::{self, Grid};
use super::{Source, seeds};

/// Not every core, as in `solve`: a campaign file must mean the same on every machine.
const DEFAULT_THREADS: usize = 1;

/// The most workers that may share one proof.
pub const MOST_SPLIT: u32 = 10_000;

/// The most solvers that one grid may stand for. A report tests each pair.
const MOST_CONFIGURATIONS: usize = 1000;

#[derive(Clone)]
pub(crate) struct Solver {
    pub label: String,
    /// Each job has its own seed, and its own time limit under [`TimeLimit::Rule`].
    pub settings: Settings,
    pub seeds: Vec<i64>,
    /// In MiB.
    pub memory_limit: Option<u32>,
    /// Whether its jobs write certificates.
    pub proof: bool,
    /// The most workers that share each of its proofs.
    pub split: u32,
    /// The parameters that vary. A solver that is stored has none.
    pub grid: Grid,
    /// Its program as it is on this machine, if this machine is to run it.
    pub local_version: Option<ProgramVersion>,
    time_limit: TimeLimit,
    header: Range<usize>,
    spans: HashMap<&'static str, Range<usize>>,
}

/// The campaign's `proof` and `split` are the defaults of each solver that can give a proof.
pub fn check_all(
    source: &Source,
    tables: Vec<Spanned<SolverTable>>,
    proof: bool,
    split: Option<Spanned<u32>>,
) -> Result<Vec<Solver>, ReadError> {
    if tables.is_empty() {
        return Err(source.fault(0..0, "the campaign has no [[solver]] table"));
    }
    tables.into_iter().map(|table| Solver::check(source, table, proof, split.clone())).collect()
}

/// A solver for each configuration of each grid, no two with one label.
pub fn expand_grids(source: &Source, solvers: &[Solver]) -> Result<Vec<Solver>, ReadError> {
    let (mut labels, mut expanded) = (HashSet::new(), Vec::new());
    for solver in solvers {
        for configuration in solver.grid.configurations() {
            let configured = solver.configured(&configuration);
            if !labels.insert(configured.label.clone()) {
                let cause = format!(
                    "two solvers are labelled {}: give each its own label",
                    configured.label
                );
                return Err(source.fault(solver.span_of("label"), cause));
            }
            expanded.push(configured);
        }
    }
    Ok(expanded)
}

impl Solver {
    /// Where a key stands, or else its table.
    pub fn span_of(&self, key: &str) -> Range<usize> {
        self.spans.get(key).unwrap_or(&self.header).clone()
    }

    /// The settings as the database keeps them: all that a label stands for.
    pub fn stored_settings(&self) -> Value {
        stored_settings(&self.settings, self.time_limit)
    }

    /// The solver with one configuration of its grid, which its label then spells out. The empty
    /// configuration leaves those parameters at their defaults.
    pub fn configured(&self, configuration: &[usize]) -> Self {
        let mut solver = Self { grid: Grid::default(), ..self.clone() };
        for (name, value) in self.grid.values(configuration) {
            solver.label += &format!(" {name}={value}");
            solver.settings.parameters.insert(name, value);
        }
        solver
    }

    /// How many jobs it has on each instance, unless its grid is too large to be run in full.
    pub fn jobs_per_instance(&self, source: &Source) -> Result<usize, ReadError> {
        if self.grid.count() > MOST_CONFIGURATIONS {
            let cause = format!(
                "the grid has more than {MOST_CONFIGURATIONS} configurations: `ftsp tune` can search it"
            );
            return Err(source.fault(self.span_of("grid"), cause));
        }
        Ok(self.grid.count() * self.seeds.len())
    }

    fn check(
        source: &Source,
        table: Spanned<SolverTable>,
        proof: bool,
        split: Option<Spanned<u32>>,
    ) -> Result<Self, ReadError> {
        let (header, mut table) = (table.span(), table.into_inner());
        table.split = table.split.or(split.filter(|_| table.method.get_ref().0 == Method::Pbc));
        let label = table.label.as_ref().map(|label| source.name("label", label)).transpose()?;
        let mut spans = HashMap::new();
        macro_rules! take {
            ($key:ident) => {
                table.$key.map(|value| {
                    spans.insert(stringify!($key), value.span());
                    value.into_inner()
                })
            };
        }
        let mut settings = Settings::default();
        settings.method = table.method.get_ref().0;
        settings.program = take!(program);
        settings.preset = take!(preset).map(|word| word.0).unwrap_or_default();
        settings.ablation = take!(ablation).map(|word| word.0);
        settings.lp = take!(lp).map(|word| word.0).unwrap_or_default();
        let [parameters, grid] = [table.parameters, table.grid].map(Option::unwrap_or_default);
        for (key, names) in [("parameters", &parameters), ("grid", &grid)] {
            spans.extend(names.keys().next().map(|name| (key, name.span())));
        }
        grid::set_all(source, &parameters, &mut settings)?;
        let grid = Grid::check(source, &grid, &settings)?;
        settings.threads = take!(threads).unwrap_or(DEFAULT_THREADS);
        settings.iterations = take!(iterations);
        settings.stagnation = take!(stagnation);
        settings.target = take!(target);
        settings.gap = take!(gap);
        let time_limit = take!(time_limit).unwrap_or(TimeLimit::Seconds(settings.time_limit));
        if let TimeLimit::Seconds(seconds) = time_limit {
            settings.time_limit = seconds;
        }
        let seeds = take!(seeds).map_or(Ok(vec![settings.seed as i64]), |it| seeds::read(&it));
        let seeds =
            seeds.map_err(|it| source.fault(spans["seeds"].clone(), format!("seeds {it}")))?;
        let memory_limit = take!(memory_limit);
        let proof = take!(proof).unwrap_or(proof && settings.method == Method::Pbc);
        let split = take!(split).unwrap_or(1);
        spans.extend(table.label.map(|label| ("label", label.span())));
        spans.insert("method", table.method.span());

        let label =
            label.or(settings.program.clone()).unwrap_or_else(|| settings.method.to_string());
        let solver = Self {
            label,
            settings,
            seeds,
            memory_limit,
            proof,
            split,
            grid,
            local_version: None,
            time_limit,
            header,
            spans,
        };
        match solver.fault() {
            Some((key, problem)) => {
                Err(source.fault(solver.span_of(key), format!("{key} {problem}")))
            }
            None => Ok(solver),
        }
    }

    /// The first key that is wrong, and how.
    fn fault(&self) -> Option<(&'static str, String)> {
        if let Err(error) = self.settings.validate() {
            Some((error.key, error.problem))
        } else if self.proof && self.settings.method != Method::Pbc {
            Some((
                "proof",
                format!("applies only to pbc: {} proves no lower bound", self.settings.method),
            ))
        } else if !(1..=MOST_SPLIT).contains(&self.split) {
            Some(("split", format!("must be from 1 to {MOST_SPLIT} workers")))
        } else if self.split > 1 && self.settings.method != Method::Pbc {
            Some(("split", format!("applies only to pbc: {} has no tree", self.settings.method)))
        } else {
            (self.memory_limit == Some(0))
                .then(|| ("memory_limit", "must be at least 1 MiB".into()))
        }
    }
}

/// Settings without their seed, and with a time limit that may be a rule.
pub fn stored_settings(settings: &Settings, time_limit: TimeLimit) -> Value {
    let mut settings = json!(settings);
    if let Some(keys) = settings.as_object_mut() {
        keys.remove("seed");
        keys.insert("time_limit".into(), json!(time_limit));
    }
    settings
}
