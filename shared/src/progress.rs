//! Improvements gathered between two messages.

use ftsp_model::{BoundKind, Improvement};
use serde::{Deserialize, Serialize};

/// Steps of one kind are kept at least this share of the elapsed time apart: too close to tell
/// apart in a plot, and at most about 230 of them for each tenfold of time.
const TIME_RESOLUTION: f64 = 0.01;

/// A bound's new value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The job's running time when it improved.
    pub seconds: f64,
    /// Which bound.
    pub kind: BoundKind,
    /// Its value.
    pub value: f64,
}

/// What a run has gained since its last message. It stays small however often the bounds improve,
/// and always holds the last of each.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// The improvements, in order.
    pub steps: Vec<Step>,
    /// The tour of the last upper step.
    pub tour: Option<Vec<usize>>,
    /// How many open nodes a part of a split job has now, if that has changed.
    pub open_nodes: Option<u32>,
}

impl Progress {
    /// Adds an improvement.
    pub fn record(&mut self, seconds: f64, improvement: Improvement<'_>) {
        let (kind, value) = match improvement {
            Improvement::LowerBound(value) => (BoundKind::Lower, value),
            Improvement::Tour(tour) => {
                self.tour = Some(tour.nodes().to_vec());
                (BoundKind::Upper, tour.cost())
            }
        };
        self.push(Step { seconds, kind, value });
    }

    /// Adds what came later.
    pub fn merge(&mut self, later: Self) {
        later.steps.into_iter().for_each(|step| self.push(step));
        self.tour = later.tour.or(self.tour.take());
        self.open_nodes = later.open_nodes.or(self.open_nodes);
    }

    /// Whether there is nothing to tell.
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty() && self.tour.is_none() && self.open_nodes.is_none()
    }

    /// Appends a step. The one before was kept only as the latest if it is close to its forerunner.
    fn push(&mut self, step: Step) {
        let mut alike = self.steps.iter().enumerate().rev().filter(|(_, s)| s.kind == step.kind);
        if let (Some((place, last)), Some((_, before))) = (alike.next(), alike.next())
            && last.seconds <= before.seconds * (1.0 + TIME_RESOLUTION)
        {
            self.steps.remove(place);
        }
        self.steps.push(step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_bounds_is_thinned_and_keeps_its_first_and_last() {
        let mut progress = Progress::default();
        for step in 1..=100_000 {
            progress.record(f64::from(step) / 1000.0, Improvement::LowerBound(step.into()));
        }
        let values: Vec<f64> = progress.steps.iter().map(|step| step.value).collect();
        assert!((500..1000).contains(&values.len()), "{} steps", values.len());
        assert_eq!((values.first(), values.last()), (Some(&1.0), Some(&100_000.0)));
        assert!(values.is_sorted());
    }

    #[test]
    fn merging_keeps_the_latest_tour() {
        let with = |tour| Progress { tour, ..Progress::default() };
        let mut progress = with(Some(vec![0, 1]));
        progress.merge(with(Some(vec![0, 2])));
        progress.merge(with(None));
        assert_eq!(progress.tour, Some(vec![0, 2]));
    }
}
