//! An archive is trusted no more than a worker is. Each instance's identity, each tour's cost and each
//! certificate's bound are found again here, before anything is stored.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use ftsp_formats::ReadError;
use ftsp_model::{BoundKind, Instance, Settings, Statistics, Status, TOLERANCE, Tour};
use ftsp_proof::{Limits, Verdict};
use ftsp_shared::blob;
use ftsp_suite::catalogue;
use serde::Deserialize;
use serde_json::{Value, json};

use super::manifest::{InstanceEntry, Manifest, ResultEntry, SolverEntry};
use super::{Archive, Blobs};
use crate::campaign::{MOST_SPLIT, Prepared, TimeLimit, stored_settings};

/// An archive whose results have their recomputed costs, and whose settings are as this version stores them.
pub(crate) struct Checked {
    pub manifest: Manifest,
    pub blobs: Blobs,
    /// By their names in the archive.
    pub instances: HashMap<String, CheckedInstance>,
}

pub(crate) struct CheckedInstance {
    pub instance: Instance,
    pub prepared: Prepared,
    /// The cheapest tour of any of its runs or certificates.
    pub best: Option<Tour>,
    /// What each of its certificates proves, by the key of its blob.
    pub verdicts: HashMap<String, Verdict>,
}

impl Archive {
    pub(crate) fn check(self) -> Result<Checked, ReadError> {
        let Self { mut manifest, mut blobs } = self;
        let mut instances = HashMap::new();
        for entry in &manifest.instances {
            let checked = check_instance(entry, &blobs.get(&entry.data)?);
            let checked =
                checked.map_err(|it| blobs.fault(format!("instance {}: {it}", entry.name)))?;
            instances.insert(entry.name.clone(), checked);
        }
        let (mut jobs, mut tickets) = (HashSet::new(), HashSet::new());
        for solver in &mut manifest.solvers {
            solver.settings = check_settings(solver)
                .map_err(|cause| blobs.fault(format!("solver {}: {cause}", solver.label)))?;
            for job in &mut solver.jobs {
                let name = format!(
                    "the run of {} on {} with seed {}",
                    solver.label, job.instance, job.seed
                );
                let is_new = jobs.insert((solver.label.clone(), job.instance.clone(), job.seed))
                    && job.ticket().is_none_or(|ticket| tickets.insert(ticket));
                let checked = match (instances.get_mut(&job.instance), &mut job.result) {
                    _ if !is_new => Err("is there twice".into()),
                    (None, _) => Err("lacks its instance".into()),
                    (Some(instance), Some(result)) => instance.check_result(result, &mut blobs),
                    (Some(_), None) => Ok(()),
                };
                checked.map_err(|cause| blobs.fault(format!("{name} {cause}")))?;
            }
        }
        Ok(Checked { manifest, blobs, instances })
    }
}

/// Only its content can make an instance one of the catalogue's.
fn check_instance(entry: &InstanceEntry, data: &[u8]) -> Result<CheckedInstance, String> {
    let instance: Instance = blob::decode(data).map_err(|error| error.to_string())?;
    if !entry.presentation.fits(&instance) {
        return Err("its names or coordinates are not those of its nodes".into());
    }
    let mut named = entry.presentation.clone().of(entry.name.clone(), instance.clone());
    let known = catalogue::identify(&mut named);
    let prepared = Prepared::new(named, known).map_err(|error| error.to_string())?;
    Ok(CheckedInstance { instance, prepared, best: None, verdicts: HashMap::new() })
}

fn check_settings(SolverEntry { settings, split, .. }: &SolverEntry) -> Result<Value, String> {
    let time_limit =
        TimeLimit::deserialize(&settings["time_limit"]).map_err(|it| it.to_string())?;
    let seconds = match time_limit {
        TimeLimit::Seconds(seconds) => seconds,
        TimeLimit::Rule(_) => 1.0,
    };
    let mut of_a_job = settings.clone();
    of_a_job["seed"] = json!(1);
    of_a_job["time_limit"] = json!(seconds);
    let settings = Settings::deserialize(of_a_job).map_err(|error| error.to_string())?;
    settings.validate().map_err(|error| error.to_string())?;
    let is_sound = (1..=MOST_SPLIT).contains(split);
    is_sound
        .then(|| stored_settings(&settings, time_limit))
        .ok_or("its split is out of range".into())
}

impl CheckedInstance {
    /// An error follows the run's name in a sentence.
    fn check_result(&mut self, result: &mut ResultEntry, blobs: &mut Blobs) -> Result<(), String> {
        let tour = Tour::new(&self.instance, result.tour.clone());
        let tour = tour.map_err(|error| format!("has a false tour: {error}"))?;
        let cost = tour.cost();
        let tours = result.history.iter().filter(|step| step.kind == BoundKind::Upper);
        let least = tours.map(|step| step.value).fold(result.cost, f64::min);
        if least < cost * (1.0 - TOLERANCE) || result.cost > cost * (1.0 + TOLERANCE) {
            return Err(format!("has a false cost: {least} for a tour that costs {cost}"));
        }
        result.cost = cost;
        // The views compute with these, so they are stored as they were read.
        let known = Statistics::deserialize(&result.statistics);
        let known = json!(known.map_err(|it| format!("has false statistics: {it}"))?);
        result.statistics.retain(|key, _| key == "program");
        result.statistics.extend(known.as_object().cloned().unwrap_or_default());
        self.offer(tour);
        let Some(key) = result.certificate.as_ref().filter(|key| !self.verdicts.contains_key(*key))
        else {
            return Ok(());
        };
        let certificate =
            blobs.get(key).map_err(|error| format!("lacks its certificate: {}", error.cause))?;
        let verdict =
            ftsp_proof::verify(&self.instance, Cursor::new(certificate), Limits::default());
        let verdict =
            verdict.map_err(|it| format!("has a certificate that does not verify: {it}"))?;
        // The verdict is on this tour, which need not be the run's.
        self.offer(verdict.tour.clone());
        self.verdicts.insert(key.clone(), verdict);
        Ok(())
    }

    fn offer(&mut self, tour: Tour) {
        if self.best.as_ref().is_none_or(|best| tour.beats(best.cost())) {
            self.best = Some(tour);
        }
    }

    /// Whether a result's own certificate shows its tour to be optimal.
    pub fn proves(&self, result: &ResultEntry) -> bool {
        result.certificate.as_ref().map(|key| &self.verdicts[key]).is_some_and(|verdict| {
            verdict.status == Status::Optimal
                && Status::may_be_optimal(result.cost, verdict.lower_bound)
        })
    }
}
