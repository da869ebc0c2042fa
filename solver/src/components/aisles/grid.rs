//! A floor plan in integers, checked against the instance's costs.

use std::ops::Range;

use ftsp_model::Costs;

use super::floor_plan::{FloorPlan, reconstruct};
use crate::common::precision::{Precision, at_most, greatest_common_divisor, grid_unit};
use crate::common::problem::{Problem, Stock, TERMINALS};

/// The states of a sweep grow fivefold with each junction of an aisle. Beyond this many, cuts do
/// better.
pub const MOST_JUNCTIONS: usize = 4;
/// The floor's width and depth together are at most 2 to this power, in grid units.
pub const GRID_BITS: i32 = 44;
/// A cost may differ from its walk by this many units, or the plan is not the instance's.
const MOST_ERROR: f64 = 32.0;
/// A purchase of more units than this would overflow a certificate's limit on the walks.
const MOST_PURCHASE: f64 = 5e17;

/// A spot at which one or more nodes lie.
pub struct Site {
    pub aisle: usize,
    pub y: i64,
    pub nodes: Vec<usize>,
}

/// What one node holds of one family: a visit, or some pieces.
#[derive(Clone, Copy)]
pub struct Lot {
    pub node: usize,
    pub family: usize,
    pub count: u64,
}

/// A floor plan in integers. Its sites are sorted by aisle, and within an aisle from the front.
pub struct Grid {
    pub aisles: Vec<i64>,
    pub cross_aisles: Vec<i64>,
    /// The y of an aisle's junctions: one at each cross-aisle, and one level with each fixed end.
    pub junctions: Vec<i64>,
    /// A route that does not return has two ends. Each is free, or fixed at an aisle and a junction.
    pub ends: Vec<Option<(usize, usize)>>,
    pub sites: Vec<Site>,
    /// The sites of each aisle's segments: the one before each junction, and one after the last.
    pub segments: Vec<Range<usize>>,
    /// The visits or pieces that each family needs. The depot is one more family, the last.
    pub demands: Vec<u64>,
    /// What the nodes of each site hold, node by node.
    pub stock: Vec<Vec<Lot>>,
    /// What every tour's purchase costs.
    purchase: f64,
    pub unit: f64,
    /// No tour is cheaper than its walk by more than this many units.
    slack: i64,
    /// A number that divides the length of every walk, if each cost is exactly that of its
    /// walk.
    step: Option<u64>,
}

impl Grid {
    /// The plan of a warehouse, if the instance is one that a sweep can take. It cannot choose
    /// between prices.
    pub fn of(problem: &Problem) -> Option<Self> {
        problem.stock().is_none_or(Stock::has_fixed_purchase).then_some(())?;
        let nodes = problem.depot().into_iter().chain(problem.customers.iter().copied());
        let nodes = Vec::from_iter(nodes.filter(|&node| !problem.is_anywhere(node)));
        (!nodes.is_empty()).then_some(())?;
        let plan = match problem.costs() {
            Costs::Aisles(cross_aisles, points) => FloorPlan {
                cross_aisles: cross_aisles.iter().map(|y| problem.rate() * y).collect(),
                points: points
                    .iter()
                    .map(|&[x, y, _]| [x, y].map(|it| problem.rate() * it))
                    .collect(),
            },
            Costs::Matrix(_) if problem.symmetric => reconstruct(problem, &nodes)?,
            _ => return None,
        };
        (plan.cross_aisles.len() <= MOST_JUNCTIONS).then(|| Self::new(problem, &plan, nodes))?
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
        let terminals = TERMINALS.into_iter().filter(|_| problem.is_open());
        let ends = Vec::from_iter(terminals.map(|it| (!problem.is_anywhere(it)).then(|| spot(it))));
        let mut junctions = cross_aisles.clone();
        for &(_, y) in ends.iter().flatten() {
            junctions.extend((!junctions.contains(&y)).then_some(y));
        }
        (junctions.len() <= MOST_JUNCTIONS).then_some(())?;
        junctions.sort_unstable();
        let index = |all: &[i64], at: i64| all.partition_point(|&other| other < at);
        let ends =
            ends.iter().map(|end| end.map(|(x, y)| (index(&aisles, x), index(&junctions, y))));
        let mut demands = Vec::from_iter(problem.covers().iter().map(|it| it.demand() as u64));
        demands.extend(problem.stock().iter().flat_map(|it| &it.covers).map(|cover| cover.pieces));
        let depot_family = demands.len();
        demands.extend(problem.has_depot.then_some(1));
        let lots = |&node: &usize| {
            let pieces = problem.stock().into_iter().flat_map(move |stock| stock.holdings(node));
            let visit = problem.cover_of(node).or(problem.is_depot(node).then_some(depot_family));
            let held = pieces.map(|it| (it.cover, it.stock)).chain(visit.map(|family| (family, 1)));
            held.map(move |(family, count)| Lot { node, family, count })
        };
        for node in TERMINALS.iter().filter(|&&node| problem.is_anywhere(node)) {
            lots(node).for_each(|lot| {
                demands[lot.family] = demands[lot.family].saturating_sub(lot.count)
            });
        }
        let mut grid = Self {
            segments: segments(&sites, aisles.len(), &junctions),
            ends: ends.collect(),
            demands,
            stock: sites.iter().map(|site| site.nodes.iter().flat_map(lots).collect()).collect(),
            purchase: problem.stock().map_or(0.0, |stock| stock.least_purchase),
            aisles,
            cross_aisles,
            junctions,
            sites,
            unit,
            slack: 0,
            step: None,
        };
        (grid.purchase / unit < MOST_PURCHASE && grid.check(problem)).then_some(grid)
    }

    /// Compares every cost with the length of its walk. Bounds rest on this check alone, wherever
    /// the plan came from.
    fn check(&mut self, problem: &Problem) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        for (index, one) in self.sites.iter().enumerate() {
            for other in &self.sites[index..] {
                let walk = self.distance(one, other) as f64;
                let pairs =
                    one.nodes.iter().flat_map(|&a| other.nodes.iter().map(move |&b| (a, b)));
                for (a, b) in
                    pairs.filter(|&(a, b)| self.ends.is_empty() || a.max(b) > TERMINALS[1])
                {
                    let error = walk - problem.cost(a, b) / self.unit;
                    (least, most) = (error.min(least), error.max(most));
                }
            }
            if most - least > MOST_ERROR {
                return false;
            }
        }
        if self.purchase > 0.0 {
            // A checker rounds each family's purchase down, by less than a unit.
            self.slack = self.demands.len() as i64;
        }
        if most == least {
            let ys = self.sites.iter().map(|site| &site.y).chain(&self.cross_aisles);
            let divisor =
                ys.chain(&self.aisles).fold(0, |d, &at| greatest_common_divisor(d, at as u64));
            // A closed walk goes as far in each direction as in the opposite one.
            let times = if self.ends.is_empty() { 2 } else { 1 };
            self.step = (self.purchase == 0.0).then_some(times * divisor.max(1));
        } else {
            self.slack += (most.ceil() as i64 + 1) * problem.most_stops() as i64;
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
        let costs = costs.chain(problem.stock().into_iter().flat_map(Stock::prices));
        self.step
            .map_or_else(|| Precision::of(costs, most), |step| Precision::in_steps(step, self.unit))
    }

    /// Converts a bound on the length of walks to a bound on the cost of tours.
    pub fn bound(&self, length: i64) -> f64 {
        at_most((length - self.slack).into(), self.unit) + self.purchase
    }

    /// A walk that is longer than this stands for no tour that costs `cost` or less.
    pub fn length(&self, cost: f64) -> i64 {
        (((cost - self.purchase) / self.unit).floor() as i64).saturating_add(self.slack)
    }

    pub fn segments_per_aisle(&self) -> usize {
        self.junctions.len() + 1
    }

    /// The aisle and the junction of each end that is fixed.
    pub fn fixed_ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.ends.iter().flatten().copied()
    }

    /// How many ends may lie anywhere.
    pub fn free_ends(&self) -> usize {
        self.ends.iter().filter(|end| end.is_none()).count()
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

/// A site at a junction belongs to the segment after it, or at the last one to that before it.
fn segments(sites: &[Site], aisles: usize, junctions: &[i64]) -> Vec<Range<usize>> {
    let count = junctions.len();
    let segment = |site: &Site| {
        let passed = junctions.partition_point(|&y| y <= site.y);
        site.aisle * (count + 1) + passed - usize::from(site.y == junctions[count - 1])
    };
    let start = |index: usize| sites.partition_point(|site| segment(site) < index);
    (0..aisles * (count + 1)).map(|index| start(index)..start(index + 1)).collect()
}
