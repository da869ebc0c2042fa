//! What ran where, what did not finish, and why the results may not be comparable.

use std::collections::{BTreeMap, BTreeSet};

use ftsp_model::Method;

use super::results::share;
use super::study::{Solver, Study};
use crate::run::{JobState, Run};
use crate::view::{Sheet, Tone, brief, counted};

pub fn warnings(study: &Study, conflicts: usize) -> Vec<String> {
    let runs = || study.runs().map(|(_, run)| run);
    let mut warnings = Vec::new();
    let missing = runs().filter(|run| !run.is_done()).count();
    if missing > 0 {
        warnings.push(format!(
            "Failed or unfinished: {} runs. No mean is given where a run is missing.",
            share(missing, runs().count())
        ));
    }
    if let Some(kinds) = variety(runs(), |run| &run.cpu_model) {
        warnings.push(format!(
            "The runs differ in hardware, so their times are not comparable: {kinds}."
        ));
    }
    if let Some(kinds) = variety(runs(), |run| &run.build) {
        warnings.push(format!("The runs differ in the version of ftsp: {kinds}."));
    }
    warnings.extend(unequal_limits(study));
    let shared = runs().filter(|run| run.shared).count();
    if shared > 0 {
        warnings.push(format!(
            "{} shared bounds. Such runs are not independent, and stay out of means, profiles and tests.",
            counted(shared, "run")
        ));
    }
    let split = runs().filter(|run| run.split > 1).count();
    if split > 0 {
        warnings.push(format!(
            "{} could be split among several workers, as the solvers' names say. Such a time is the wall time \
             of all those workers, and is not comparable with that of one.",
            counted(split, "run")
        ));
    }
    if conflicts > 0 {
        warnings.push(format!(
            "A checked tour refutes {}, left out here. See the view `conflicts`.",
            counted(conflicts, "lower bound")
        ));
    }
    let contrary = study.subjects.iter().filter(|subject| subject.reference.contradicts_thesis());
    warnings.extend(contrary.map(|subject| {
        format!(
            "The bounds on {} contradict the thesis's, so it may not be the same instance.",
            subject.name
        )
    }));
    warnings
}

/// Within a campaign, solvers differ in their limits by design. Between campaigns it may be a slip.
fn unequal_limits(study: &Study) -> Option<String> {
    let describe = |run: &Run| {
        let (seconds, threads) =
            (run.settings["time_limit"].as_f64(), run.settings["threads"].as_u64());
        let memory = run.memory_limit.map_or(String::new(), |limit| format!(" in {limit} MiB"));
        format!(
            "{} s on {}{memory}",
            brief(seconds.unwrap_or(0.0)),
            counted(threads.unwrap_or(1) as usize, "thread")
        )
    };
    study.subjects.iter().find_map(|subject| {
        let mut limits = BTreeMap::<_, BTreeSet<_>>::new();
        for run in study.solvers.iter().flat_map(|solver| &subject.sample(solver).runs) {
            limits.entry(&run.campaign).or_default().insert(describe(run));
        }
        let differ = BTreeSet::from_iter(limits.values()).len() > 1;
        let each = limits.into_iter().map(|(campaign, all)| format!("{campaign} has {}", Vec::from_iter(all).join(" or ")));
        differ.then(|| {
            format!(
                "The campaigns differ in their time limit, threads or memory, so their results are not comparable: on {}, {}.",
                subject.name,
                Vec::from_iter(each).join(", and ")
            )
        })
    })
}

/// The values among the finished runs, if there is more than one.
fn variety<'a>(
    runs: impl Iterator<Item = &'a Run>,
    value: fn(&Run) -> &Option<String>,
) -> Option<String> {
    let mut counts = BTreeMap::<&str, usize>::new();
    for value in runs.filter(|run| run.is_done()).filter_map(|run| value(run).as_deref()) {
        *counts.entry(value).or_default() += 1;
    }
    let kinds =
        counts.iter().map(|(value, &count)| format!("{} with {value}", counted(count, "run")));
    (counts.len() > 1).then(|| Vec::from_iter(kinds).join("; "))
}

pub fn solvers(study: &Study) -> Sheet {
    let distinct = |solver: &Solver, value: fn(&Run) -> &Option<String>| {
        let done = study.runs_of(solver).filter(|run| run.is_done());
        Vec::from_iter(BTreeSet::from_iter(done.filter_map(|run| value(run).clone()))).join("; ")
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
        .text("cpu_model", |solver| distinct(solver, |run| &run.cpu_model))
        .text("version", |solver| distinct(solver, |run| &run.build))
        .done()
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
        parts.push(format!("{name}={}", value.to_string().replace("null", "none")));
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
