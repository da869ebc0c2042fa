//! The result of `solve`, for programs and for people.

use std::fmt;

use ftsp_model::catalogue::{Entry, Provenance};
use ftsp_model::{
    Method, NamedInstance, Outcome, Preset, Settings, Statistics, Status, gap_percent,
};
use serde::Serialize;

use crate::output::{brief, escape, stops};

/// The fields are the keys of `solve --json`.
#[derive(Serialize)]
pub struct Answer<'a> {
    instance: &'a str,
    method: Method,
    preset: Preset,
    status: Status,
    cost: f64,
    lower_bound: Option<f64>,
    gap_percent: Option<f64>,
    tour: &'a [usize],
    /// The tour in the user's names for its nodes, if the instance has any.
    tour_names: Option<Vec<String>>,
    seconds: f64,
    seconds_to_best: f64,
    seed: u64,
    threads: usize,
    published_cost: Option<f64>,
    provenance: Option<Provenance>,
    statistics: &'a Statistics,
    #[serde(skip)]
    named: &'a NamedInstance,
}

impl<'a> Answer<'a> {
    pub fn new(
        named: &'a NamedInstance,
        entry: Option<&Entry>,
        settings: &Settings,
        outcome: &'a Outcome,
    ) -> Self {
        let (cost, tour) = (outcome.tour.cost(), outcome.tour.nodes());
        let names = |labels: &Vec<String>| tour.iter().map(|&node| labels[node].clone()).collect();
        Self {
            instance: &named.name,
            method: settings.method,
            preset: settings.preset,
            status: outcome.status(),
            cost,
            lower_bound: outcome.lower_bound,
            gap_percent: outcome.lower_bound.and_then(|bound| gap_percent(cost, bound)),
            tour,
            tour_names: named.labels.as_ref().map(names),
            seconds: outcome.seconds,
            seconds_to_best: outcome.seconds_to_best,
            seed: settings.seed,
            threads: settings.threads,
            published_cost: entry.and_then(|entry| entry.published.best_cost),
            provenance: entry.map(|entry| entry.provenance),
            statistics: &outcome.statistics,
            named,
        }
    }
}

impl fmt::Display for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = match self.status {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible: not proved optimal",
        };
        writeln!(f, "instance     {}", escape(self.instance))?;
        writeln!(f, "method       {}", self.method)?;
        writeln!(f, "status       {status}")?;
        writeln!(f, "cost         {}", brief(self.cost))?;
        if let Some(bound) = self.lower_bound {
            let gap = self.gap_percent.map(|gap| format!(" (gap {gap:.2} %)"));
            writeln!(f, "lower bound  {}{}", brief(bound), gap.unwrap_or_default())?;
        }
        if let Some(provenance) = self.provenance {
            let cost = self.published_cost.map_or("unknown".into(), brief);
            writeln!(f, "published    {cost} (provenance: {provenance})")?;
        }
        writeln!(
            f,
            "seconds      {:.2} (tour found at {:.2})",
            self.seconds, self.seconds_to_best
        )?;
        write!(f, "tour         {}", stops(self.named, self.tour))
    }
}
