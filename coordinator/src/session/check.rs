//! The coordinator trusts no worker: what an event claims is checked before any of it is stored.

use ftsp_model::{BoundKind, Instance, Statistics, Status, TOLERANCE, Tour};
use ftsp_shared::{
    Certificate, Ending, Event, LOG_BYTES, MOST_STATISTICS_BYTES, Measurements, ProgramRun, Stage,
    Step, blob,
};
use serde_json::{Map, Value};

use super::attempts::Attempt;

/// Far above any true time, and low enough that the sum over a job's parts stays finite.
const MOST_PHASE_SECONDS: f64 = 1e100;

/// An event's tour and bounds, once they have passed.
pub struct Checked {
    pub tour: Option<Tour>,
    /// The steps of the bounds. For a result, they end with its final cost and lower bound.
    pub steps: Vec<Step>,
}

/// Checks an event, or says what is false in it. `instance` is there whenever it has a tour.
pub fn check(
    event: &Event,
    attempt: &Attempt,
    instance: Option<&Instance>,
) -> Result<Checked, String> {
    let tour = (instance.zip(event.progress.tour.clone()))
        .map(|(instance, nodes)| Tour::new(instance, nodes))
        .transpose()
        .map_err(|error| format!("a false tour: {error}"))?;
    let mut steps = event.progress.steps.clone();
    let mut times = Vec::new();
    match &event.stage {
        Stage::Ended(Ending::Finished(_)) | Stage::Checkpointed { .. }
            if attempt.whole.is_some() =>
        {
            return Err("a result or a checkpoint of a mere part".into());
        }
        Stage::Ended(Ending::HandedOver(..)) if attempt.split == 1 => {
            return Err("parts of a job that may not be split".into());
        }
        Stage::Ended(Ending::Finished(result)) => {
            let value = tour.as_ref().ok_or("a result without a tour")?.cost();
            check_proof(result, value)?;
            result.program.iter().try_for_each(check_program)?;
            if matches!(&result.certificate, Some(Certificate::Stored(key)) if !blob::is_key(key)) {
                return Err("a certificate with a false key".into());
            }
            steps.push(Step { seconds: result.seconds_to_best, kind: BoundKind::Upper, value });
            let last = |value| Step { seconds: result.seconds, kind: BoundKind::Lower, value };
            steps.extend(result.lower_bound.map(last));
            times.extend([result.seconds, result.cpu_seconds]);
        }
        Stage::Ended(Ending::HandedOver(run, key)) => {
            let value = tour.as_ref().ok_or("a handover without a tour")?.cost();
            let bound = run.lower_bound.filter(|bound| bound.is_finite() && *bound >= 0.0);
            bound.ok_or("a handover without a bound")?;
            check_proof(run, value)?;
            if key.as_ref().is_some_and(|key| !blob::is_key(key)) {
                return Err("a handover with a false key".into());
            }
            steps.push(Step { seconds: run.seconds_to_best, kind: BoundKind::Upper, value });
            times.extend([run.seconds, run.cpu_seconds]);
        }
        Stage::Checkpointed { key, .. } if !blob::is_key(key) => {
            return Err("a checkpoint with a false key".into());
        }
        Stage::Checkpointed { seconds, .. } => times.push(*seconds),
        Stage::Running | Stage::Ended(_) => {}
    }
    if let Stage::Ended(Ending::Finished(run) | Ending::HandedOver(run, _)) = &event.stage {
        check_statistics(&run.statistics)?;
    }
    times.extend(steps.iter().map(|step| step.seconds));
    if let Some(time) = times.iter().find(|time| !(time.is_finite() && **time >= 0.0)) {
        return Err(format!("a time of {time} s"));
    }
    for step in &mut steps {
        step.value = check_bound(step, tour.as_ref())?;
    }
    Ok(Checked { tour, steps })
}

/// A run that claims a proof must have a bound that meets the `cost` of its tour.
fn check_proof(run: &Measurements, cost: f64) -> Result<(), &'static str> {
    let meets_cost = run.lower_bound.is_some_and(|bound| Status::may_be_optimal(cost, bound));
    (meets_cost || !run.proved).then_some(()).ok_or("a proof whose bound falls short of its tour")
}

fn check_program(ProgramRun { statistics, log, .. }: &ProgramRun) -> Result<(), &'static str> {
    // A byte of the log that is not UTF-8 becomes a character of three.
    let is_short = statistics.len() <= MOST_STATISTICS_BYTES && log.len() <= 3 * LOG_BYTES;
    let is_sound = is_short && serde_json::from_str::<Map<String, Value>>(statistics).is_ok();
    is_sound.then_some(()).ok_or("a program's statistics or log that cannot be kept")
}

/// What is stored must be read back, and JSON has no number that is not finite.
fn check_statistics(statistics: &Statistics) -> Result<(), &'static str> {
    let stored = serde_json::to_value(statistics).and_then(serde_json::from_value::<Statistics>);
    let phases = statistics.tree.iter().map(|tree| &tree.seconds);
    let mut times =
        phases.flat_map(|it| [it.lp, it.separation, it.pricing, it.branching, it.search]);
    let is_sound = stored.is_ok() && times.all(|time| time.abs() < MOST_PHASE_SECONDS);
    is_sound.then_some(()).ok_or("statistics with no value")
}

/// An upper bound is true if the checked tour is as cheap. A lower bound cannot be checked here: the
/// views set it against every tour of the instance, including those yet to come.
fn check_bound(step: &Step, tour: Option<&Tour>) -> Result<f64, String> {
    match (step.kind, step.value, tour.map(Tour::cost)) {
        (_, value, _) if value.is_nan() || value == f64::INFINITY => {
            Err(format!("a bound of {value}"))
        }
        (BoundKind::Lower, value, _) => Ok(value.max(0.0)),
        (BoundKind::Upper, _, None) => Err("a cost without a tour".into()),
        (BoundKind::Upper, value, Some(cost)) if value < cost * (1.0 - TOLERANCE) => {
            Err(format!("a false cost: {value} for a tour that costs {cost}"))
        }
        (BoundKind::Upper, value, Some(cost)) => Ok(value.max(cost)),
    }
}
