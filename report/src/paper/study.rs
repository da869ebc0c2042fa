//! The runs of a report, arranged by instance and solver.

use std::collections::HashMap;

use ftsp_model::{Ablation, Method};
use ftsp_suite::catalogue::{self, Entry};
use serde::Deserialize;
use serde_json::Value;

use super::reference::Reference;
use super::sample::Sample;
use crate::run::Run;

pub struct Study {
    pub solvers: Vec<Solver>,
    /// In the catalogue's order, and then the user's own.
    pub subjects: Vec<Subject>,
}

/// One `[[solver]]` of one campaign.
pub struct Solver {
    /// Its place in the study, which also picks its colour.
    pub index: usize,
    /// Its label, with its campaign if another has that label too, and with a mark if its runs share
    /// bounds or are split.
    pub name: String,
    pub campaign: String,
    /// Those of its first run. Only the time limit can differ in others.
    pub settings: Value,
    /// Whether its runs shared bounds, and so are not independent.
    pub shared: bool,
}

/// An instance, with each solver's runs on it.
pub struct Subject {
    pub name: String,
    pub reference: Reference,
    samples: Vec<Sample>,
}

impl Study {
    /// Takes runs that come solver by solver.
    pub fn new(mut runs: Vec<Run>) -> Self {
        runs.iter_mut().for_each(Run::end_at_deadline);
        let same_solver = |a: &Run, b: &Run| (&a.campaign, &a.solver) == (&b.campaign, &b.solver);
        let groups = Vec::from_iter(runs.chunk_by(same_solver));
        let describe = |(index, group): (usize, &&[Run])| {
            let Run { campaign, solver, settings, shared, split, .. } = &group[0];
            let namesakes = groups.iter().filter(|other| other[0].solver == *solver).count();
            let name = if namesakes > 1 { format!("{campaign}/{solver}") } else { solver.clone() };
            let name = if *shared { name + " (shared)" } else { name };
            let name = if *split > 1 { format!("{name} (split {split})") } else { name };
            Solver {
                index,
                name,
                campaign: campaign.clone(),
                settings: settings.clone(),
                shared: *shared,
            }
        };
        let solvers = Vec::from_iter(groups.iter().enumerate().map(describe));
        let owners = groups.iter().enumerate().flat_map(|(index, group)| vec![index; group.len()]);
        let owners = Vec::from_iter(owners);

        let (mut places, mut tables) = (HashMap::new(), Vec::new());
        for (run, solver) in runs.into_iter().zip(owners) {
            let place = *places.entry(run.instance.clone()).or_insert_with(|| {
                let entry = catalogue::with_hash(&run.hash);
                tables.push((run.instance.clone(), entry, vec![Sample::default(); solvers.len()]));
                tables.len() - 1
            });
            tables[place].2[solver].runs.push(run);
        }
        let position =
            |entry: &Entry| catalogue::entries().iter().position(|it| it.name == entry.name);
        tables.sort_by_cached_key(|(_, entry, _)| entry.and_then(position).unwrap_or(usize::MAX));
        let subject = |(name, entry, samples): (String, _, Vec<Sample>)| Subject {
            name,
            reference: Reference::new(entry, &samples),
            samples,
        };
        Self { solvers, subjects: tables.into_iter().map(subject).collect() }
    }

    pub fn runs(&self) -> impl Iterator<Item = (&Solver, &Run)> {
        self.solvers.iter().flat_map(|solver| self.runs_of(solver).map(move |run| (solver, run)))
    }

    pub fn runs_of<'a>(&'a self, solver: &'a Solver) -> impl Iterator<Item = &'a Run> {
        self.subjects.iter().flat_map(move |subject| &subject.sample(solver).runs)
    }

    /// The solvers that statistics may be made of.
    pub fn independent(&self) -> Vec<&Solver> {
        self.solvers.iter().filter(|solver| !solver.shared).collect()
    }

    /// The instances of each set, under its name.
    pub fn sets(&self) -> impl Iterator<Item = (String, &[Subject])> {
        let sets = self.subjects.chunk_by(|a, b| a.reference.set() == b.reference.set());
        sets.map(|set| (set[0].reference.set().map_or("own".into(), |set| set.to_string()), set))
    }
}

impl Solver {
    pub fn method(&self) -> Option<Method> {
        Method::deserialize(&self.settings["method"]).ok()
    }

    pub fn ablation(&self) -> Option<Ablation> {
        Ablation::deserialize(&self.settings["ablation"]).ok()
    }

    /// A setting as a campaign file has it. One that is not set is empty.
    pub fn setting(&self, key: &str) -> String {
        match &self.settings[key] {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }
}

impl Subject {
    pub fn sample(&self, solver: &Solver) -> &Sample {
        &self.samples[solver.index]
    }
}
