//! A plan in the user's own names: the JSON of `ftsp pick`, from which all else is laid out.

use std::fmt;

use ftsp_model::Status;
use ftsp_report::{brief, counted, escape};
use serde::Serialize;

use crate::Plan;
use crate::route::Route;

/// A plan, as `ftsp pick --json` prints it. As text it is a summary.
#[derive(Serialize)]
pub struct Answer<'a> {
    pub(super) cost: f64,
    pub(super) unit: Option<&'a str>,
    pub(super) metric: String,
    pub(super) s_shape: Option<Baseline>,
    pub(super) by_name: Option<Baseline>,
    pub(super) routes: Vec<RouteAnswer<'a>>,
    pub(super) unfilled: Vec<Unfilled<'a>>,
    pub(super) off_floor: Vec<OffFloor<'a>>,
}

/// What all routes cost under another rule.
#[derive(Clone, Copy, Serialize)]
pub struct Baseline {
    pub cost: f64,
    pub saving_percent: f64,
}

#[derive(Serialize)]
pub struct RouteAnswer<'a> {
    pub order: &'a str,
    pub cost: f64,
    pub status: Status,
    pub lower_bound: Option<f64>,
    pub s_shape: Option<f64>,
    pub by_name: Option<f64>,
    pub picks: Vec<PickAnswer<'a>>,
}

#[derive(Serialize)]
pub struct PickAnswer<'a> {
    /// From 1.
    pub stop: usize,
    pub bin: &'a str,
    pub sku: &'a str,
    pub pieces: u64,
    pub order: &'a str,
    /// In the orders' file.
    pub line: usize,
    #[serde(skip)]
    pub row: usize,
}

#[derive(Serialize)]
pub struct Unfilled<'a> {
    pub order: &'a str,
    pub sku: &'a str,
    pub bin: Option<&'a str>,
    pub wanted: u64,
    pub missing: u64,
    pub reason: String,
    pub line: usize,
}

/// A bin of the stock that is not on the floor.
#[derive(Serialize)]
pub struct OffFloor<'a> {
    pub bin: &'a str,
    pub reason: &'a str,
    pub line: usize,
    /// Whether it holds a product that some line would take from any bin.
    pub is_wanted: bool,
}

impl<'a> Answer<'a> {
    /// Puts names to a plan.
    pub fn new(plan: &Plan<'a>) -> Self {
        let day = plan.day;
        let cost = rounded(plan.routes.iter().fold(0.0, |sum, route| sum + route.cost));
        let baseline = |of: fn(&Route) -> Option<f64>| {
            let all = plan.routes.iter().map(of).sum::<Option<f64>>().filter(|&all| all > 0.0)?;
            Some(Baseline { cost: rounded(all), saving_percent: 100.0 * (1.0 - cost / all) })
        };
        let unfilled = plan.shortfalls.iter().map(|&(batch, shortfall)| {
            let line = &day.batches[batch].lines[shortfall.line];
            Unfilled {
                order: plan.order_of(batch, line),
                sku: &day.products[line.product],
                bin: line.bin.map(|bin| &*day.bins[bin].name),
                wanted: line.pieces,
                missing: shortfall.pieces,
                reason: plan.reason(line, shortfall.cause),
                line: line.line,
            }
        });
        Self {
            cost,
            unit: day.unit.as_deref(),
            metric: day.floor.name(),
            s_shape: baseline(|route| route.s_shape),
            by_name: baseline(|route| route.by_name),
            routes: plan.routes.iter().map(|route| RouteAnswer::new(plan, route)).collect(),
            unfilled: unfilled.collect(),
            off_floor: off_floor(plan),
        }
    }

    pub(super) fn proved(&self) -> usize {
        self.routes.iter().filter(|route| route.status == Status::Optimal).count()
    }

    pub(super) fn picks(&self) -> impl Iterator<Item = &PickAnswer<'a>> {
        self.routes.iter().flat_map(|route| &route.picks)
    }

    /// A cost with its unit.
    pub(super) fn length(&self, cost: f64) -> String {
        self.unit.map_or_else(|| brief(cost), |unit| format!("{} {unit}", brief(cost)))
    }

    /// A line for each route, with its bins in walking order.
    pub fn route_lines(&self) -> impl ExactSizeIterator<Item = String> {
        self.routes.iter().map(|route| {
            let pick = |it: &PickAnswer| format!("{} × {}", it.pieces, it.sku);
            let stop = |all: &[PickAnswer]| {
                format!("{} ({})", all[0].bin, Vec::from_iter(all.iter().map(pick)).join(", "))
            };
            let stops = Vec::from_iter(route.stops().map(stop)).join(" > ");
            escape(&format!(
                "{}: {}, {}: {stops}",
                route.order,
                self.length(route.cost),
                route.status_word()
            ))
        })
    }

    /// A sentence for each line of the orders that is not filled, with that line's number.
    pub fn unfilled_lines(&self) -> impl ExactSizeIterator<Item = (usize, String)> {
        self.unfilled.iter().map(|Unfilled { order, sku, bin, wanted, missing, reason, line }| {
            let at = bin.map(|bin| format!(" at `{bin}`")).unwrap_or_default();
            (*line, format!("order `{order}` lacks {missing} of {wanted} × `{sku}`{at}: {reason}"))
        })
    }

    /// The same for each bin of the stock that is not on the floor.
    pub fn off_floor_lines(&self) -> impl ExactSizeIterator<Item = (usize, String)> {
        self.off_floor
            .iter()
            .map(|it| (it.line, format!("the bin `{}` is not on the floor: {}", it.bin, it.reason)))
    }

    /// What keeps the plan from being all that was asked for, if anything does.
    pub fn shortcoming(&self) -> Option<String> {
        let wanted = self.off_floor.iter().filter(|bin| bin.is_wanted).count();
        let parts = [
            (self.unfilled.len(), "line", "cannot be filled"),
            (wanted, "bin", "with ordered products cannot be found on the floor"),
        ];
        let parts = parts.into_iter().filter(|part| part.0 > 0);
        let parts = Vec::from_iter(
            parts.map(|(count, noun, rest)| format!("{} {rest}", counted(count, noun))),
        );
        (!parts.is_empty()).then(|| format!("{}. The rest is routed", parts.join(", and ")))
    }
}

impl<'a> RouteAnswer<'a> {
    fn new(plan: &Plan<'a>, route: &Route) -> Self {
        let day = plan.day;
        let picks = route.stops().zip(1..).flat_map(|(picks, stop)| {
            picks.iter().map(move |pick| {
                let line = plan.line_of(route, pick);
                PickAnswer {
                    stop,
                    bin: &day.bins[pick.bin].name,
                    sku: &day.products[line.product],
                    pieces: pick.pieces,
                    order: plan.order_of(route.batch, line),
                    line: line.line,
                    row: line.row,
                }
            })
        });
        let (cost, status) = (rounded(route.cost), route.status);
        let [lower_bound, s_shape, by_name] =
            [route.lower_bound, route.s_shape, route.by_name].map(|it| it.map(rounded));
        let order = &day.batches[route.batch].name;
        Self { order, cost, status, lower_bound, s_shape, by_name, picks: picks.collect() }
    }

    pub fn stops(&self) -> impl Iterator<Item = &[PickAnswer<'a>]> {
        self.picks.chunk_by(|a, b| a.stop == b.stop)
    }

    pub fn status_word(&self) -> &'static str {
        if self.status == Status::Optimal { "optimal" } else { "feasible" }
    }
}

/// A sum of decimal lengths, to twelve digits, so that it does not show its rounding error.
fn rounded(length: f64) -> f64 {
    if length.fract() == 0.0 { length } else { format!("{length:.11e}").parse().unwrap_or(length) }
}

fn off_floor<'a>(plan: &Plan<'a>) -> Vec<OffFloor<'a>> {
    let day = plan.day;
    let (mut is_ordered, mut is_wanted) =
        (vec![false; day.products.len()], vec![false; day.bins.len()]);
    let lines = day.batches.iter().flat_map(|batch| &batch.lines);
    lines.for_each(|line| is_ordered[line.product] |= line.bin.is_none() && line.pieces > 0);
    day.lots
        .iter()
        .flatten()
        .for_each(|lot| is_wanted[lot.bin] |= is_ordered[lot.product] && lot.pieces > 0);
    let strays = day.bins.iter().zip(is_wanted).filter_map(|(bin, is_wanted)| {
        Some(OffFloor {
            bin: &bin.name,
            reason: bin.place.as_ref().err()?,
            line: bin.line?,
            is_wanted,
        })
    });
    strays.collect()
}

impl fmt::Display for Answer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pieces: u64 = self.picks().map(|pick| pick.pieces).sum();
        writeln!(
            f,
            "routes    {}, of which {} proved optimal on the stock that was left",
            self.routes.len(),
            self.proved()
        )?;
        writeln!(
            f,
            "picks     {}, of {}",
            self.picks().count(),
            counted(pieces as usize, "piece")
        )?;
        write!(f, "cost      {} ({})", escape(&self.length(self.cost)), self.metric)?;
        for (name, baseline) in [("S-shape", self.s_shape), ("by name", self.by_name)] {
            if let Some(Baseline { cost, saving_percent }) = baseline {
                write!(
                    f,
                    "\n{name}   {}, so the routes save {saving_percent:.1} %",
                    escape(&self.length(cost))
                )?;
            }
        }
        match self.unfilled.len() {
            0 => Ok(()),
            lines => write!(f, "\nunfilled  {}", counted(lines, "line")),
        }
    }
}
