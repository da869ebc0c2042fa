//! How good each configuration of a tuning is.

use std::collections::HashMap;

use ftsp_model::{TOLERANCE, gap_percent};
use ftsp_report::Score;

use crate::campaign::Configuration;
use crate::database::Outcome;

/// What a tour counts as above a best one that costs nothing, in percent.
const ABOVE_ZERO: f64 = 100.0;

/// A configuration, and its runs.
pub struct Trial {
    pub configuration: Configuration,
    pub label: String,
    pub generation: usize,
    pub runs: Vec<Outcome>,
}

/// Each trial with its score, against the cheapest tours of all these trials.
pub fn score(trials: &[Trial]) -> Vec<(&Trial, Score)> {
    let mut least = HashMap::<&str, f64>::new();
    for run in trials.iter().flat_map(|trial| &trial.runs) {
        let cost = least.entry(&run.hash).or_insert(f64::INFINITY);
        *cost = cost.min(run.cost.unwrap_or(f64::INFINITY));
    }
    let above_best =
        |run: &Outcome| Some(gap_percent(run.cost?, least[&*run.hash]).unwrap_or(ABOVE_ZERO));
    let score = |Trial { runs, .. }: &Trial| {
        let mean = |values: Option<f64>| values.map(|sum| sum / runs.len() as f64);
        Score {
            failed: runs.iter().filter(|run| run.cost.is_none()).count(),
            above_best_percent: mean(runs.iter().map(above_best).sum()),
            seconds: mean(runs.iter().map(|run| run.seconds).sum()),
        }
    };
    trials.iter().map(|trial| (trial, score(trial))).collect()
}

/// The same, with the best first: by failed runs, then by cost, and then by time.
pub fn rank(trials: &[Trial]) -> Vec<(&Trial, Score)> {
    let key = |score: &Score| {
        let cost = score.above_best_percent.map(|percent| (percent / 100.0 / TOLERANCE).round());
        [score.failed as f64, cost.unwrap_or(0.0), score.seconds.unwrap_or(0.0)]
    };
    let mut ranked = score(trials);
    ranked.sort_by(|a, b| key(&a.1).partial_cmp(&key(&b.1)).expect("stored amounts are finite"));
    ranked
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_ranks_last_each_instance_weighs_alike_and_time_breaks_a_tie() {
        let trial = |label: &str, costs: [Option<f64>; 2], seconds| {
            let run = |(hash, cost): (&str, Option<f64>)| Outcome {
                label: label.into(),
                hash: hash.into(),
                cost,
                seconds: cost.and(Some(seconds)),
                program: None,
            };
            let runs = ["small", "large"].into_iter().zip(costs).map(run).collect();
            Trial { configuration: Vec::new(), label: label.into(), generation: 1, runs }
        };
        let trials = [
            trial("failing", [Some(10.0), None], 0.0),
            trial("poor on the small", [Some(12.0), Some(1000.0)], 0.0),
            trial("slow", [Some(10.0), Some(1100.0)], 2.0),
            trial("quick", [Some(10.0), Some(1100.0)], 1.0),
        ];
        let ranked = rank(&trials);
        let labels = Vec::from_iter(ranked.iter().map(|(trial, _)| &*trial.label));
        assert_eq!(labels, ["quick", "slow", "poor on the small", "failing"]);
        assert_eq!(ranked[0].1.above_best_percent, Some(5.0));
    }
}
