//! Why the results may not be comparable.

use std::collections::{BTreeMap, BTreeSet};

use super::results::share;
use super::study::Study;
use crate::run::Run;
use crate::view::{brief, counted};

/// The solvers that a warning names for each limit. The table of solvers has them all.
const MOST_NAMED: usize = 3;

type Holds = fn(&Run) -> bool;

/// What may be amiss with a run, and the sentences that follow the number of such runs.
const MARKS: [(Holds, &str); 5] = [
    (
        |run| run.starved,
        "got too little processor time, as on a crowded machine. Such runs are marked `starved`, and \
         are not comparable with the others.",
    ),
    (
        |run| run.was_late,
        "found a tour after the time limit and its grace. No such tour counts here.",
    ),
    (
        |run| run.is_done() && run.settings["method"] == "external" && run.program.is_none(),
        "of an external program did not record its command, so its label may hold several programs.",
    ),
    (
        |run| run.shared,
        "shared bounds. Such runs are not independent, and stay out of means, profiles and tests.",
    ),
    (
        |run| run.split > 1,
        "could be split among several workers, as the solvers' names say. Such a time is the wall time \
         of all those workers, and is not comparable with that of one.",
    ),
];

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
    for (holds, text) in MARKS {
        let count = runs().filter(|run| holds(run)).count();
        warnings.extend((count > 0).then(|| format!("{} {text}", counted(count, "run"))));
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
        for solver in &study.solvers {
            for run in &subject.sample(solver).runs {
                limits.entry(describe(run)).or_default().insert(solver.name.as_str());
            }
        }
        let each = limits.iter().map(|(limit, names)| {
            let more = (names.len() > MOST_NAMED).then_some("others");
            let names = Vec::from_iter(names.iter().copied().take(MOST_NAMED).chain(more));
            format!("{limit} for {}", names.join(" and "))
        });
        (limits.len() > 1).then(|| {
            format!(
                "The solvers differ in their time limit, threads or memory, so their results are not comparable: on {}, {}.",
                subject.name,
                Vec::from_iter(each).join("; ")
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
