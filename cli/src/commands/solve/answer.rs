//! The result of `solve`, for programs and for people.

use std::fmt;

use ftsp_model::{
    Lp, Method, NamedInstance, Order, Outcome, Preset, Settings, Statistics, Status, Tour,
    gap_percent,
};
use ftsp_report::measure;
use ftsp_solver::SolveError;
use ftsp_suite::catalogue::{Entry, Provenance};
use serde::Serialize;
use serde_json::{Value, json};

use crate::output::{brief, escape, stops};

/// The fields are the keys of `solve --json`.
#[derive(Serialize)]
pub struct Answer<'a> {
    instance: &'a str,
    method: Method,
    preset: Preset,
    lp: Lp,
    /// The parameters that override the preset.
    parameters: Value,
    status: Status,
    cost: f64,
    /// The two parts of the cost.
    travel: f64,
    purchase: f64,
    metric: String,
    unit: Option<&'a str>,
    lower_bound: Option<f64>,
    gap_percent: Option<f64>,
    tour: &'a [usize],
    /// The tour in the user's names for its nodes, if the instance has any.
    tour_names: Option<Vec<String>>,
    /// The families picked at each stop, if they have names.
    picks: Option<Vec<Vec<String>>>,
    /// The pieces taken of each pick, if the instance is in pieces.
    amounts: Option<Vec<Vec<u64>>>,
    /// Whether the cost includes a leg back to the first stop.
    returns: bool,
    notes: &'a [String],
    seconds: f64,
    seconds_to_best: f64,
    seed: u64,
    threads: usize,
    published_cost: Option<f64>,
    provenance: Option<Provenance>,
    statistics: &'a Statistics,
    #[serde(skip)]
    named: &'a NamedInstance,
    #[serde(skip)]
    checked: &'a Tour,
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
            lp: settings.lp,
            parameters: json!(settings)["parameters"].take(),
            status: outcome.status(),
            cost,
            travel: outcome.tour.travel(),
            purchase: outcome.tour.purchase(),
            metric: named.instance.costs().name(),
            unit: named.cost_unit(),
            lower_bound: outcome.lower_bound,
            gap_percent: match outcome.status() {
                Status::Optimal => Some(0.0),
                Status::Feasible => outcome.lower_bound.and_then(|bound| gap_percent(cost, bound)),
            },
            tour,
            tour_names: named.labels.as_ref().map(names),
            picks: named.picks(&outcome.tour),
            amounts: named.amounts(&outcome.tour),
            returns: named.instance.shape().returns(),
            notes: &named.notes,
            seconds: outcome.seconds,
            seconds_to_best: outcome.seconds_to_best,
            seed: settings.seed,
            threads: settings.threads,
            published_cost: entry.and_then(|entry| entry.published.best_cost),
            provenance: entry.map(|entry| entry.provenance),
            statistics: &outcome.statistics,
            named,
            checked: &outcome.tour,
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
        writeln!(f, "metric       {}", measure(self.named))?;
        writeln!(f, "status       {status}")?;
        let parts = self.named.instance.order().is_some_and(Order::has_prices).then(|| {
            format!(" (travel {}, purchase {})", brief(self.travel), brief(self.purchase))
        });
        writeln!(f, "cost         {}{}", brief(self.cost), parts.unwrap_or_default())?;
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
        if !self.returns {
            writeln!(f, "route        ends at its last stop, and does not return")?;
        }
        write!(f, "tour         {}", stops(self.named, self.checked))
    }
}

/// The JSON of a run that ended without a tour, for want of legs.
pub fn without_a_tour(
    named: &NamedInstance,
    settings: &Settings,
    error: &SolveError,
) -> Option<String> {
    let status = match error {
        SolveError::NoTour => "infeasible",
        SolveError::NoTourFound => "unknown",
        _ => return None,
    };
    let answer = json!({
        "instance": named.name, "method": settings.method, "status": status,
        "cost": null, "tour": null, "notes": named.notes,
    });
    Some(answer.to_string())
}
