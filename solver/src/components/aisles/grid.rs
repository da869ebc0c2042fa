//! A floor plan in integers, checked against the instance's costs.

use std::ops::Range;

use ftsp_model::Costs;

use super::floor_plan::{FloorPlan, reconstruct};
use crate::common::precision::{Precision, at_most, greatest_common_divisor, grid_unit};
use crate::common::problem::Problem;

/// The states of a sweep grow fivefold with each cross-aisle. Beyond this many, cuts do better.
pub const MOST_CROSS_AISLES: usize = 4;
/// The floor's width and depth together are at most 2 to this power, in grid units.
pub const GRID_BITS: i32 = 44;
/// A cost may differ from its walk by this many units, or the plan is not the instance's.
const MOST_ERROR: f64 = 32.0;

/// A spot at which one or more nodes lie.
pub struct Site {
    pub aisle: usize,
    pub y: i64,
    pub nodes: Vec<usize>,
}

/// A floor plan in integers. Its sites are sorted by aisle, and within an aisle from the front.
pub struct Grid {
    pub aisles: Vec<i64>,
    pub cross_aisles: Vec<i64>,
    pub sites: Vec<Site>,
    /// The sites of each aisle's segments: the one before each cross-aisle, and one after the last.
    pub segments: Vec<Range<usize>>,
    /// The visits that each family needs. The depot is one more family, the last.
    pub demands: Vec<usize>,
    /// Each site's families, with repeats.
    pub stock: Vec<Vec<usize>>,
    pub unit: f64,
    /// No tour is cheaper than its walk by more than this many units.
    slack: i64,
    /// A number that divides the length of every closed walk, if each cost is exactly that of its
    /// walk.
    step: Option<u64>,
}

impl Grid {
    /// The plan of a warehouse, if the instance is one that a sweep can take.
    pub fn of(problem: &Problem) -> Option<Self> {
        let nodes =
            Vec::from_iter(problem.depot().into_iter().chain(problem.customers.iter().copied()));
        let plan = match problem.costs() {
            Costs::Aisles(cross_aisles, points) => FloorPlan {
                cross_aisles: cross_aisles.clone(),
                points: points.iter().map(|&[x, y, _]| [x, y]).collect(),
            },
            Costs::Matrix(_) if problem.symmetric => reconstruct(problem, &nodes)?,
            _ => return None,
        };
        (plan.cross_aisles.len() <= MOST_CROSS_AISLES).then(|| Self::new(problem, &plan, nodes))?
    }

    fn new(problem: &Problem, plan: &FloorPlan, mut nodes: Vec<usize>) -> Option<Self> {
        let along = |axis: usize| nodes.iter().map(move |&node| plan.points[node][axis]);
        let (left, right) = extent(along(0));
        let (front, back) = extent(along(1).chain(plan.cross_aisles.iter().copied()));
        let unit = grid_unit(right - left + back - front, GRID_BITS);
        let on_grid = |length: f64| (length / unit).round() as i64;
        let spot = |node: usize| {
            let [x, y] = plan.points[node];
            (on_grid(x - left), on_grid(y - front))
        };
        nodes.sort_by_key(|&node| spot(node));

        let (mut aisles, mut sites) = (Vec::new(), Vec::new());
        for together in nodes.chunk_by(|&a, &b| spot(a) == spot(b)) {
            let (x, y) = spot(together[0]);
            aisles.extend((aisles.last() != Some(&x)).then_some(x));
            sites.push(Site { aisle: aisles.len() - 1, y, nodes: together.to_vec() });
        }
        let mut cross_aisles = Vec::from_iter(plan.cross_aisles.iter().map(|y| on_grid(y - front)));
        cross_aisles.sort_unstable();
        let family = |&node: &usize| problem.cover_of(node).unwrap_or(problem.covers().len());
        let demands = problem.covers().iter().map(|family| family.demand());
        let mut grid = Self {
            segments: segments(&sites, aisles.len(), &cross_aisles),
            demands: demands.chain(problem.has_depot.then_some(1)).collect(),
            stock: sites.iter().map(|site| site.nodes.iter().map(family).collect()).collect(),
            aisles,
            cross_aisles,
            sites,
            unit,
            slack: 0,
            step: None,
        };
        grid.check(problem).then_some(grid)
    }

    /// Compares every cost with the length of its walk. Bounds rest on this check alone, wherever
    /// the plan came from.
    fn check(&mut self, problem: &Problem) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        for (index, one) in self.sites.iter().enumerate() {
            for other in &self.sites[index..] {
                let walk = self.distance(one, other) as f64;
                for (&a, &b) in
                    one.nodes.iter().flat_map(|a| other.nodes.iter().map(move |b| (a, b)))
                {
                    let error = walk - problem.cost(a, b) / self.unit;
                    (least, most) = (error.min(least), error.max(most));
                }
            }
            if most - least > MOST_ERROR {
                return false;
            }
        }
        if most == least {
            let ys = self.sites.iter().map(|site| &site.y).chain(&self.cross_aisles);
            let divisor =
                ys.chain(&self.aisles).fold(0, |d, &at| greatest_common_divisor(d, at as u64));
            // A closed walk goes as far in each direction as in the opposite one.
            self.step = Some(2 * divisor.max(1));
        } else {
            self.slack = (most.ceil() as i64 + 1) * problem.stops() as i64;
        }
        true
    }

    fn distance(&self, a: &Site, b: &Site) -> i64 {
        if a.aisle == b.aisle {
            return (a.y - b.y).abs();
        }
        let by_way_of = self.cross_aisles.iter().map(|y| (a.y - y).abs() + (b.y - y).abs());
        (self.aisles[a.aisle] - self.aisles[b.aisle]).abs() + by_way_of.min().unwrap_or(0)
    }

    pub fn precision(&self, problem: &Problem, most: f64) -> Precision {
        let nodes = || self.sites.iter().flat_map(|site| &site.nodes);
        let costs = nodes().flat_map(|&a| nodes().map(move |&b| problem.cost(a, b)));
        self.step
            .map_or_else(|| Precision::of(costs, most), |step| Precision::in_steps(step, self.unit))
    }

    /// Converts a bound on the length of walks to a bound on the cost of tours.
    pub fn bound(&self, length: i64) -> f64 {
        at_most((length - self.slack).into(), self.unit)
    }

    /// A walk that is longer than this stands for no tour that costs `cost` or less.
    pub fn length(&self, cost: f64) -> i64 {
        ((cost / self.unit).floor() as i64).saturating_add(self.slack)
    }

    pub fn segments_per_aisle(&self) -> usize {
        self.cross_aisles.len() + 1
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

/// A site on a cross-aisle belongs to the segment after it, or on the last one to that before it.
fn segments(sites: &[Site], aisles: usize, cross_aisles: &[i64]) -> Vec<Range<usize>> {
    let count = cross_aisles.len();
    let segment = |site: &Site| {
        let passed = cross_aisles.partition_point(|&y| y <= site.y);
        site.aisle * (count + 1) + passed - usize::from(site.y == cross_aisles[count - 1])
    };
    let start = |index: usize| sites.partition_point(|site| segment(site) < index);
    (0..aisles * (count + 1)).map(|index| start(index)..start(index + 1)).collect()
}
