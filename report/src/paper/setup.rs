//! What ran where, and what did not finish.

use std::collections::{BTreeMap, BTreeSet};

use ftsp_model::Method;

use super::results::share;
use super::study::{Solver, Study};
use crate::run::{JobState, Run};
use crate::view::{Sheet, Tone, brief};

pub fn solvers(study: &Study) -> Sheet {
    let distinct = |solver: &Solver, value: fn(&Run) -> Option<String>| {
        let done = study.runs_of(solver).filter(|run| run.is_done());
        Vec::from_iter(BTreeSet::from_iter(done.filter_map(value))).join("; ")
    };
    let count = |solver: &Solver, is_counted: fn(&Run) -> bool| {
        study.runs_of(solver).filter(|run| is_counted(run)).count()
    };
    Sheet::of("solvers", "The solvers, and where they ran", &study.solvers)
        .text("solver", |solver| solver.name.clone())
        .text("campaign", |solver| solver.campaign.clone())
        .text("settings", settings)
        .text("time_limit", |solver| time_limit(study, solver))
        .number("threads", |solver| solver.settings["threads"].as_u64().map(|n| n.to_string()))
        .text("runs_done", |solver| share(count(solver, Run::is_done), count(solver, |_| true)))
        .count("resumed", |solver| count(solver, |run| run.resumed))
        .text("cpu_model", |solver| distinct(solver, |run| run.cpu_model.clone()))
        .text("version", |solver| distinct(solver, |run| run.build.clone()))
        .number("cpu_percent", |solver| cpu_percent(study, solver).map(|it| format!("{it:.0}")))
        .number("starved", |solver| {
            Some(count(solver, |run| run.starved)).filter(|&n| n > 0).map(|n| n.to_string())
        })
        .done()
}

/// The commands of external programs, and the sources of imported runs.
pub fn origins(study: &Study) -> Sheet {
    let mut counts = BTreeMap::<_, usize>::new();
    for (solver, run) in
        study.runs().filter(|(_, run)| run.program.is_some() || run.origin.is_some())
    {
        *counts.entry((solver.index, run.command(), &run.origin)).or_default() += 1;
    }
    Sheet::of("origins", "External programs and imported runs", &Vec::from_iter(counts))
        .text("solver", |((solver, ..), _)| study.solvers[*solver].name.clone())
        .count("runs", |(_, runs)| *runs)
        .text("imported_from", |((.., origin), _)| origin.as_deref().unwrap_or_default().to_owned())
        .text("command", |((_, command, _), _)| command.clone().unwrap_or_default())
        .done()
}

/// The processor time of a solver's runs for each 100 s of their length.
fn cpu_percent(study: &Study, solver: &Solver) -> Option<f64> {
    let times = study.runs_of(solver).filter_map(|run| run.cpu_seconds.zip(run.seconds));
    let (cpu, wall) = times.fold((0.0, 0.0), |sum, run| (sum.0 + run.0, sum.1 + run.1));
    (wall > 0.0).then(|| 100.0 * cpu / wall)
}

fn settings(solver: &Solver) -> String {
    let variant = if solver.method() == Some(Method::External) { "program" } else { "preset" };
    let keys = ["method", variant, "ablation"];
    let mut parts = Vec::from(keys.map(|key| solver.setting(key)));
    for key in ["iterations", "stagnation", "target", "gap"] {
        parts.extend(solver.settings[key].as_f64().map(|value| format!("{key} {}", brief(value))));
    }
    parts.extend((solver.settings["lp"] == "highs").then(|| "lp highs".into()));
    for (name, value) in solver.settings["parameters"].as_object().into_iter().flatten() {
        parts.push(format!(
            "{name}={}",
            if value.is_null() { "none".into() } else { value.to_string() }
        ));
    }
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}

fn time_limit(study: &Study, solver: &Solver) -> String {
    let limits = || study.runs_of(solver).filter_map(|run| run.settings["time_limit"].as_f64());
    match limits().reduce(f64::min).zip(limits().reduce(f64::max)) {
        Some((low, high)) if low < high => format!("{} to {} s", brief(low), brief(high)),
        Some((limit, _)) => format!("{} s", brief(limit)),
        None => String::new(),
    }
}

pub fn unfinished(study: &Study) -> Sheet {
    let mut runs = Vec::from_iter(study.runs().filter(|(_, run)| !run.is_done()));
    runs.sort_by_key(|(_, run)| run.state != JobState::Failed);
    Sheet::of("unfinished", "Runs without a result", &runs)
        .text("instance", |(_, run)| run.instance.clone())
        .text("solver", |(solver, _)| solver.name.clone())
        .number("seed", |(_, run)| Some(run.seed.to_string()))
        .text("state", |(_, run)| run.state.to_string())
        .number("attempts", |(_, run)| Some(run.attempts.to_string()))
        .text("reason", |(_, run)| run.last_failure.clone().unwrap_or_default())
        .tones(|(_, run)| if run.state == JobState::Failed { Tone::Bad } else { Tone::Plain })
        .done()
        .stacking()
}
