//! A campaign's `[[solver]]` tables, checked.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use ftsp_formats::ReadError;
use ftsp_model::{Method, ParameterError, Settings};
use serde_json::{Value, json};
use toml::Spanned;

use super::Source;
use super::file::{SolverTable, TimeLimit};

/// Not every core, as in `solve`: a campaign file must mean the same on every machine.
const DEFAULT_THREADS: usize = 1;

/// The most workers that may share one proof.
const MOST_SPLIT: u32 = 10_000;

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
    let mut labels = HashSet::new();
    let check = |table| {
        let solver = Solver::check(source, table, proof, split.clone())?;
        if !labels.insert(solver.label.clone()) {
            let cause =
                format!("two solvers are labelled {}: give each its own label", solver.label);
            return Err(source.fault(solver.span_of("label"), cause));
        }
        Ok(solver)
    };
    tables.into_iter().map(check).collect()
}

impl Solver {
    /// Where a key stands, or else its table.
    pub fn span_of(&self, key: &str) -> Range<usize> {
        self.spans.get(key).unwrap_or(&self.header).clone()
    }

    /// The settings as the database keeps them: all that a label stands for.
    pub fn stored_settings(&self) -> Value {
        let mut settings = json!(self.settings);
        if let Some(keys) = settings.as_object_mut() {
            keys.remove("seed");
            keys.insert("time_limit".into(), json!(self.time_limit));
        }
        settings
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
        for (name, value) in table.parameters.iter().flatten() {
            spans.entry("parameters").or_insert(name.span());
            set_parameters(&mut settings, name.get_ref(), value)
                .map_err(|error| source.fault(name.span(), error))?;
        }
        settings.threads = take!(threads).unwrap_or(DEFAULT_THREADS);
        settings.iterations = take!(iterations);
        settings.stagnation = take!(stagnation);
        settings.target = take!(target);
        settings.gap = take!(gap);
        let time_limit = take!(time_limit).unwrap_or(TimeLimit::Seconds(settings.time_limit));
        if let TimeLimit::Seconds(seconds) = time_limit {
            settings.time_limit = seconds;
        }
        let mut seeds = take!(seeds).unwrap_or(vec![settings.seed as i64]);
        seeds.sort_unstable();
        let memory_limit = take!(memory_limit);
        let proof = take!(proof).unwrap_or(proof && settings.method == Method::Pbc);
        let split = take!(split).unwrap_or(1);
        spans.extend(table.label.map(|label| ("label", label.span())));
        spans.insert("method", table.method.span());

        let label =
            label.or(settings.program.clone()).unwrap_or_else(|| settings.method.to_string());
        let solver =
            Self { label, settings, seeds, memory_limit, proof, split, time_limit, header, spans };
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
        } else if self.seeds.first().is_none_or(|&least| least < 0) {
            Some(("seeds", "must hold at least one seed, and none below 0".into()))
        } else if let Some(pair) = self.seeds.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(("seeds", format!("holds {} twice", pair[0])))
        } else {
            (self.memory_limit == Some(0))
                .then(|| ("memory_limit", "must be at least 1 MiB".into()))
        }
    }
}

/// Sets a parameter, or all within a table: TOML reads `brkga.population = 987` as a table `brkga`.
fn set_parameters(
    settings: &mut Settings,
    name: &str,
    value: &toml::Value,
) -> Result<(), ParameterError> {
    match value {
        toml::Value::Table(table) => table
            .iter()
            .try_for_each(|(key, value)| set_parameters(settings, &format!("{name}.{key}"), value)),
        toml::Value::String(text) => settings.set(name, text),
        other => settings.set(name, &other.to_string()),
    }
}
