//! What the results on one instance are measured against.

use ftsp_model::{Method, gap_percent};
use ftsp_suite::catalogue::{Entry, Provenance, Published, Set};

use super::sample::Sample;

pub struct Reference {
    entry: Option<&'static Entry>,
    /// The cheapest tour of any run in the report.
    pub best: Option<f64>,
    /// The best known cost (BKS): that of the cheapest stored tour, or the thesis's if that is as low.
    pub best_known: Option<f64>,
    /// The highest stored lower bound that is more than a claim.
    lower_bound: Option<f64>,
}

impl Reference {
    pub fn new(entry: Option<&'static Entry>, samples: &[Sample]) -> Self {
        let runs = || samples.iter().flat_map(|sample| &sample.runs);
        let best = runs().filter_map(|run| run.cost).reduce(f64::min);
        let stored = runs().filter_map(|run| run.best_known).chain(best).reduce(f64::min);
        let own_bounds =
            runs().filter(|run| !run.is_bound_claimed()).filter_map(|run| run.lower_bound);
        let lower_bound =
            runs().filter_map(|run| run.best_lower_bound).chain(own_bounds).reduce(f64::max);
        let mut reference = Self { entry, best, best_known: stored, lower_bound };
        let published = reference.published().and_then(|thesis| thesis.best_cost);
        reference.best_known = published.filter(|_| !is_below(stored, published)).or(stored);
        reference
    }

    pub fn set(&self) -> Option<Set> {
        self.entry.map(|entry| entry.set)
    }

    pub fn provenance(&self) -> Option<Provenance> {
        self.entry.map(|entry| entry.provenance)
    }

    pub fn is_stand_in(&self) -> bool {
        self.provenance() == Some(Provenance::StandIn)
    }

    /// The thesis's results, unless they are about another instance.
    pub fn published(&self) -> Option<Published> {
        self.entry.filter(|_| !self.is_stand_in()).map(|entry| entry.published)
    }

    /// The cost and the time that the thesis gives for this method.
    pub fn published_by(&self, method: Option<Method>) -> (Option<f64>, Option<f64>) {
        match (self.published(), method) {
            (Some(thesis), Some(Method::Pbc)) => (thesis.pbc_cost, thesis.pbc_seconds),
            (Some(thesis), Some(Method::BrkgaQl)) => {
                (thesis.brkga_ql_cost, thesis.brkga_ql_seconds)
            }
            _ => (None, None),
        }
    }

    /// Whether the report's bounds and the thesis's leave no room for a common optimum.
    pub fn contradicts_thesis(&self) -> bool {
        self.published().is_some_and(|thesis| {
            is_below(self.best, thesis.lower_bound) || is_below(thesis.best_cost, self.lower_bound)
        })
    }

    /// Only an instance that the thesis left open can be improved.
    pub fn is_improved_by(&self, cost: Option<f64>) -> bool {
        let published = self.published().and_then(|thesis| thesis.best_cost);
        self.was_open() && is_below(cost, published) && !self.contradicts_thesis()
    }

    /// Whether the thesis left a gap.
    pub fn was_open(&self) -> bool {
        self.published().is_some_and(|thesis| is_below(thesis.lower_bound, thesis.best_cost))
            && !self.contradicts_thesis()
    }

    /// The relative percentage deviation from the best known cost (thesis, equation 4.2).
    pub fn rpd(&self, cost: f64) -> Option<f64> {
        let best_known = self.best_known?;
        match self.published().and_then(|thesis| thesis.best_cost) {
            Some(published) if published == best_known => above_published(cost, best_known),
            _ => gap_percent(cost, best_known),
        }
    }

    /// The gap to the highest lower bound that is stored, or in the thesis (equation 4.1).
    pub fn gap(&self, cost: f64) -> Option<f64> {
        let published = self.published().filter(|_| !self.contradicts_thesis());
        let published = published.and_then(|thesis| above_published(cost, thesis.lower_bound?));
        let own = self.lower_bound.and_then(|bound| gap_percent(cost, bound.min(cost)));
        own.into_iter().chain(published).reduce(f64::min)
    }

    /// The best tour's gap: to the sample's own lower bound, if it has one.
    pub fn gap_of(&self, sample: &Sample) -> Option<f64> {
        let cost = sample.best()?;
        sample.lower_bound().map_or(self.gap(cost), |bound| gap_percent(cost, bound.min(cost)))
    }
}

/// Whether one cost is below another by more than the thesis's rounding.
fn is_below(low: Option<f64>, high: Option<f64>) -> bool {
    low.zip(high).is_some_and(|(low, high)| low < high - Published::TOLERANCE)
}

fn above_published(cost: f64, published: f64) -> Option<f64> {
    let is_equal = (cost - published).abs() <= Published::TOLERANCE;
    if is_equal { Some(0.0) } else { gap_percent(cost, published) }
}
