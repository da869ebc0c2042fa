//! A warehouse's floor with its places, from which the costs of any route on it are taken.

mod aisle_plan;
mod corridor;
mod network;
mod walkways;

pub use aisle_plan::{Aisle, AislePlan, Spot, Traffic};
pub use network::{Lane, Network, Reach};
pub use walkways::{FloorPlan, Position, Walkway, Walkways};

use self::aisle_plan::point_at;
use crate::limits::{MAX_FLOOR_LENGTH, MAX_JUNCTIONS};
use crate::{Costs, End, Metric, Point, Shape};

/// Why a floor cannot be built, or a place is not on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FloorError {
    /// A walkway or a place names a point past the last.
    #[error("a walkway ends at a point that does not exist")]
    UnknownPoint,
    /// A length is negative or no number, or all together are above the limit.
    #[error("the walkways' lengths must be 0 or more, and at most {MAX_FLOOR_LENGTH:e} in all")]
    Lengths,
    /// The aisles times the cross-aisles are above the limit.
    #[error("the aisles meet the cross-aisles more often than the limit of {MAX_JUNCTIONS}")]
    TooManyJunctions,
    /// A place is as near to one aisle as to the next.
    #[error("it lies halfway between two aisles")]
    BetweenAisles,
    /// A place is farther beyond the outermost aisle than any of its racks could be.
    #[error("it lies beyond the outermost aisle")]
    BeyondAisles,
}

/// Places, numbered from 0, and the ways between them.
pub struct Floor {
    positions: Vec<Option<Position>>,
    /// What a stop at each place costs. It is empty if no stop costs anything.
    stop_costs: Vec<f64>,
    ways: Ways,
}

enum Ways {
    Straight(Metric, Vec<Point>),
    Walked(Box<Paths>, Option<Aisles>),
}

struct Paths {
    plan: FloorPlan,
    network: Network,
}

struct Aisles {
    plan: AislePlan,
    /// The spot of each point of the walkways. One more point stands for the blocked aisles.
    spots: Vec<Spot>,
    is_plain: bool,
}

impl Floor {
    /// Places with nothing in the way between them.
    pub fn open(metric: Metric, points: Vec<Point>) -> Self {
        let drawn = Costs::Points(metric, points.clone()).positions().unwrap_or_default();
        let positions = drawn.into_iter().map(Some).collect();
        Self { positions, stop_costs: Vec::new(), ways: Ways::Straight(metric, points) }
    }

    /// Places at some points of a floor of walkways.
    pub fn of_walkways(plan: FloorPlan) -> Result<Self, FloorError> {
        let paths = Paths::new(plan)?;
        let positions = paths.plan.points.iter().map(|&it| paths.network.position(it)).collect();
        Ok(Self { positions, stop_costs: Vec::new(), ways: Ways::Walked(paths, None) })
    }

    /// Places in aisles, each with whether it is only a route's start or end. See [`AislePlan::spot`].
    pub fn of_aisles(plan: AislePlan, places: &[(Position, bool)]) -> Result<Self, FloorError> {
        if plan.aisles.len().saturating_mul(plan.cross_aisles.len()) > MAX_JUNCTIONS {
            return Err(FloorError::TooManyJunctions);
        }
        let own = places.iter().map(|&(position, is_end)| plan.spot(position, is_end));
        let own = own.collect::<Result<Vec<_>, _>>()?;
        let (mut walkways, spots) = plan.walkways(own.iter().flatten().copied());
        walkways.positions.push(None);
        let point = |spot: &Option<Spot>| spot.map_or(spots.len(), |spot| point_at(&spots, spot));
        let paths = Paths::new(FloorPlan { walkways, points: own.iter().map(point).collect() })?;
        let is_plain = plan.is_plain(own.into_iter().flatten());
        Ok(Self {
            positions: places.iter().map(|&(position, _)| Some(position)).collect(),
            stop_costs: Vec::new(),
            ways: Ways::Walked(paths, Some(Aisles { plan, spots, is_plain })),
        })
    }

    /// The same floor, on which a stop at each place costs so much. A route on it must have a depot
    /// or a named end, and these must cost nothing.
    pub fn with_stop_costs(self, mut stop_costs: Vec<f64>) -> Self {
        if stop_costs.iter().all(|&cost| cost == 0.0) {
            stop_costs.clear();
        }
        Self { stop_costs, ..self }
    }

    /// Where each place is drawn, if that is known.
    pub fn positions(&self) -> &[Option<Position>] {
        &self.positions
    }

    /// What a stop at a place costs.
    pub fn stop_cost(&self, place: usize) -> f64 {
        self.stop_costs.get(place).copied().unwrap_or(0.0)
    }

    /// How it is measured: a [`Metric`]'s name, `aisles` or `walkways`.
    pub fn name(&self) -> String {
        match &self.ways {
            Ways::Straight(metric, _) => metric.to_string(),
            Ways::Walked(_, Some(_)) => "aisles".into(),
            Ways::Walked(_, None) => "walkways".into(),
        }
    }

    /// Its walkways and each place's point, unless it is [open](Self::open).
    pub fn plan(&self) -> Option<&FloorPlan> {
        if let Ways::Walked(paths, _) = &self.ways { Some(&paths.plan) } else { None }
    }

    /// The paths over those walkways.
    pub fn network(&self) -> Option<&Network> {
        if let Ways::Walked(paths, _) = &self.ways { Some(&paths.network) } else { None }
    }

    fn aisles(&self) -> Option<&Aisles> {
        if let Ways::Walked(_, aisles) = &self.ways { aisles.as_ref() } else { None }
    }

    /// Its aisles, if it is made of them.
    pub fn aisle_plan(&self) -> Option<&AislePlan> {
        self.aisles().map(|aisles| &aisles.plan)
    }

    /// Where a walker stands at a place, if that is in an open aisle or is a route's start or end.
    pub fn spot(&self, place: usize) -> Option<Spot> {
        self.aisles()?.spots.get(self.plan()?.points[place]).copied()
    }

    /// The length of the shortest walk through some spots, each a place's or a junction of the aisles.
    pub fn walk(&self, spots: &[Spot]) -> Option<f64> {
        let (all, network) = (&self.aisles()?.spots, self.network()?);
        let leg = |pair: &[Spot]| network.reach(point_at(all, pair[0])).to(point_at(all, pair[1]));
        Some(spots.windows(2).map(leg).sum())
    }

    /// The corners of the shortest way between two places, with both ends, as far as they are known.
    pub fn way(&self, from: usize, to: usize) -> Vec<Position> {
        match &self.ways {
            Ways::Straight(..) => {
                [from, to].into_iter().flat_map(|it| self.positions[it]).collect()
            }
            Ways::Walked(paths, _) => {
                paths.network.way(paths.plan.points[from], paths.plan.points[to])
            }
        }
    }

    /// For each place, whether a route from `start` to `end` can call there. `None` is anywhere.
    pub fn within_reach(&self, start: Option<usize>, end: Option<usize>) -> Vec<bool> {
        let is_open = |place| self.aisles().is_none() || self.spot(place).is_some();
        let mut within = Vec::from_iter((0..self.positions.len()).map(is_open));
        let Ways::Walked(paths, _) = &self.ways else { return within };
        let FloorPlan { walkways, points } = &paths.plan;
        let has_one_way = walkways.walkways.iter().any(|walkway| walkway.is_one_way);
        let reversed = has_one_way.then(|| Network::new(&walkways.reversed()).ok()).flatten();
        let searches =
            [(start, &paths.network), (end, reversed.as_ref().unwrap_or(&paths.network))];
        for reach in
            searches.into_iter().filter_map(|(it, network)| Some(network.reach(points[it?])))
        {
            within
                .iter_mut()
                .zip(points)
                .for_each(|(it, &point)| *it &= reach.to(point).is_finite());
        }
        within
    }

    /// Whether the costs between any places within reach need no matrix.
    pub fn has_formula(&self) -> bool {
        self.stop_costs.is_empty()
            && (self.network().is_none() || self.aisles().is_some_and(|aisles| aisles.is_plain))
    }

    /// The costs between some places, if they need no matrix.
    pub fn formula(&self, places: &[usize]) -> Option<Costs> {
        self.has_formula().then(|| match &self.ways {
            Ways::Straight(metric, points) => {
                Some(Costs::Points(*metric, places.iter().map(|&place| points[place]).collect()))
            }
            Ways::Walked(..) => {
                let point = |&place: &usize| self.spot(place).map(|[x, y]| [x, y, 0.0]);
                let points = places.iter().map(point).collect::<Option<_>>()?;
                Some(Costs::Aisles(self.aisle_plan()?.cross_aisles.clone(), points))
            }
        })?
    }

    /// What it costs a route of this `shape` to go from a place to any other. That is infinite if
    /// no way leads there.
    ///
    /// Where each stop has a leg on both sides, each leg bears half of its cost, so that a two-way
    /// floor stays symmetric.
    pub fn costs_from(&self, from: usize, shape: Shape) -> impl Fn(usize) -> f64 + '_ {
        let on_arrival = match (shape.depot, shape.end) {
            (_, End::Anywhere) => 1.0,
            (false, End::At(_)) => 0.0,
            _ => 0.5,
        };
        let reach = self.network().zip(self.plan()).map(|(it, plan)| it.reach(plan.points[from]));
        let is_blocked = move |place| self.aisles().is_some() && self.spot(place).is_none();
        move |to| {
            let length = match (&self.ways, &reach) {
                _ if is_blocked(from) || is_blocked(to) => f64::INFINITY,
                (Ways::Straight(metric, points), _) => metric.cost(points[from], points[to]),
                (Ways::Walked(paths, _), reach) => {
                    reach.as_ref().map_or(f64::INFINITY, |reach| reach.to(paths.plan.points[to]))
                }
            };
            length + ((1.0 - on_arrival) * self.stop_cost(from) + on_arrival * self.stop_cost(to))
        }
    }
}

impl Paths {
    fn new(plan: FloorPlan) -> Result<Box<Self>, FloorError> {
        if plan.points.iter().any(|&point| point >= plan.walkways.positions.len()) {
            return Err(FloorError::UnknownPoint);
        }
        Ok(Box::new(Self { network: Network::new(&plan.walkways)?, plan }))
    }
}
