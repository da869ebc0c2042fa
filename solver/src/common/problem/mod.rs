//! The problem that every method solves: a cheapest cycle whose nodes meet the covering rows.
//!
//! Cuts, reductions and moves ask it what a tour may do. None of them reads the user's instance.

mod cover;
mod coverage;
mod neighbours;

use std::ops::Range;

pub use cover::Cover;
pub use coverage::Coverage;

use fixedbitset::FixedBitSet;
use ftsp_model::{Costs, Instance, Metric};
use rayon::prelude::*;

use self::neighbours::{Lists, NODES_PER_TASK};
use crate::common::precision::EXACT_SUMS;
use crate::common::ranking::keep_least;
use crate::common::stop::Stop;
use crate::common::twins::gather;

/// Up to this many nodes the costs are tabulated (72 MB). Beyond, they are asked of the instance.
const MOST_TABULATED_NODES: usize = 3_000;
/// The limit for coordinates on the globe (200 MB), where computing a cost is slower than a cache
/// miss.
const MOST_TABULATED_ON_GLOBE: usize = 5_000;
/// A saving below this share of a tour's cost may be rounding error, unless sums of costs are exact.
const NOISE: f64 = 1e-12;
/// A move's change of cost sums at most this many legs more than there are nodes.
const EXTRA_LEGS: usize = 32;

/// The costs, covering rows and neighbour lists of a [reduced](ftsp_model::Reduction) instance.
pub struct Problem<'a> {
    instance: &'a Instance,
    pub nodes: usize,
    pub symmetric: bool,
    /// Whether node 0 is a depot, and not a customer.
    pub has_depot: bool,
    /// Whether some nodes stand for one place, and must be visited in a row.
    pub has_twins: bool,
    /// The share of a tour's cost below which a saving may be rounding error.
    pub noise: f64,
    covers: Vec<Cover>,
    stops: usize,
    /// The customers whose families need a visit.
    pub customers: Vec<usize>,
    table: Vec<f64>,
    successors: Lists,
    /// This is empty when the costs are symmetric.
    predecessors: Lists,
}

impl<'a> Problem<'a> {
    /// Builds the table and the lists on the current rayon pool. Those not finished by the time of
    /// `stop` stay empty, which makes a search poor but not wrong.
    pub fn new(instance: &'a Instance, stop: Stop) -> Self {
        let covers = Cover::all(instance);
        let required = covers.iter().filter(|cover| cover.is_required());
        let table = tabulate(instance, stop).unwrap_or_default();
        let mut problem = Self {
            instance,
            nodes: instance.nodes(),
            symmetric: instance.is_symmetric(),
            has_depot: instance.shape().depot,
            has_twins: instance.has_twins(),
            customers: required.flat_map(Cover::members).copied().collect(),
            stops: instance.visits() + usize::from(instance.shape().depot),
            covers,
            noise: noise(&table, instance.nodes()),
            table,
            successors: Vec::new(),
            predecessors: Vec::new(),
        };
        problem.successors = match instance.costs() {
            Costs::Points(..) | Costs::Aisles(..) if problem.table.is_empty() => {
                neighbours::by_index(instance, stop)
            }
            _ => neighbours::by_scan(instance, |node, other| problem.cost(node, other), stop),
        };
        if !problem.symmetric {
            problem.predecessors =
                neighbours::by_scan(instance, |node, other| problem.cost(other, node), stop);
        }
        problem
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        match self.table.get(from * self.nodes + to) {
            Some(&cost) => cost,
            None => self.untabulated_cost(from, to),
        }
    }

    #[cold]
    fn untabulated_cost(&self, from: usize, to: usize) -> f64 {
        self.instance.cost(from, to)
    }

    /// The cheaper of the two directions.
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        self.cost(a, b).min(self.cost(b, a))
    }

    /// What it costs to call at `node` between `before` and `after`.
    #[inline]
    pub fn detour(&self, before: usize, node: usize, after: usize) -> f64 {
        self.cost(before, node) + self.cost(node, after) - self.cost(before, after)
    }

    /// The nodes cheapest to reach from `node`, cheapest first.
    #[inline]
    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors[node].iter().map(|&other| other as usize)
    }

    /// The nodes from which `node` is cheapest to reach, cheapest first.
    #[inline]
    pub fn predecessors(&self, node: usize) -> impl Iterator<Item = usize> {
        let lists = if self.symmetric { &self.successors } else { &self.predecessors };
        lists[node].iter().map(|&other| other as usize)
    }

    pub fn depot(&self) -> Option<usize> {
        self.has_depot.then_some(0)
    }

    #[inline]
    pub fn is_depot(&self, node: usize) -> bool {
        node == 0 && self.has_depot
    }

    /// The lowest node that is in a family.
    pub fn first_customer(&self) -> usize {
        self.has_depot.into()
    }

    /// The number of stops in a tour, the depot included.
    #[inline]
    pub fn stops(&self) -> usize {
        self.stops
    }

    /// The costs in the form that the instance has them, such as coordinates in aisles.
    pub fn costs(&self) -> &Costs {
        self.instance.costs()
    }

    /// The nodes that stand for the same place as `node`, itself among them.
    #[inline]
    pub fn twins(&self, node: usize) -> Range<usize> {
        self.instance.twins(node)
    }

    /// The cycle through `nodes`, with twins brought together.
    pub fn gather_twins(&self, nodes: &[usize]) -> Vec<usize> {
        gather(self.instance, nodes)
    }

    /// Whether two nodes stand for the same place.
    #[inline]
    pub fn are_twins(&self, a: usize, b: usize) -> bool {
        self.has_twins && self.instance.twins(a).contains(&b)
    }

    /// Whether twins stay together if `node` comes between `before` and `after`, given whether the
    /// tour already has a twin of it.
    pub fn may_insert(&self, before: usize, node: usize, after: usize, has_twin: bool) -> bool {
        match has_twin {
            true => self.are_twins(before, node) || self.are_twins(node, after),
            false => !self.are_twins(before, after),
        }
    }

    /// The covering rows, one for each family.
    #[inline]
    pub fn covers(&self) -> &[Cover] {
        &self.covers
    }

    /// The covering rows of which every tour visits some member.
    pub fn required_covers(&self) -> impl Iterator<Item = &Cover> {
        self.covers.iter().filter(|cover| cover.is_required())
    }

    /// The index of a node's covering row. The depot has none.
    #[inline]
    pub fn cover_of(&self, node: usize) -> Option<usize> {
        self.instance.family_of(node)
    }

    /// The index of a customer's covering row.
    #[inline]
    pub fn cover_index(&self, customer: usize) -> usize {
        self.cover_of(customer).expect("the depot is in no covering row")
    }

    /// The nodes that may replace a customer in a tour that does not visit them, and the customer.
    #[inline]
    pub fn substitutes(&self, customer: usize) -> &[usize] {
        self.covers[self.cover_index(customer)].members()
    }

    /// The index of a node's covering row, if every tour visits exactly one of that row's members.
    #[inline]
    pub fn choice_of(&self, node: usize) -> Option<usize> {
        self.cover_of(node).filter(|&index| self.covers[index].is_choice_of_one())
    }

    /// The members of that row, if there is one. Any of them may replace `node` in any tour.
    #[inline]
    pub fn alternatives(&self, node: usize) -> Option<&[usize]> {
        self.choice_of(node).map(|index| self.covers[index].members())
    }

    /// Whether a covering row keeps every tour from visiting both of two different nodes.
    #[inline]
    pub fn conflict(&self, a: usize, b: usize) -> bool {
        let shared = self.cover_of(a).filter(|&index| self.cover_of(b) == Some(index));
        shared.is_some_and(|index| !self.covers[index].allows_two())
    }

    /// Whether a node is visited, if all tours agree on that.
    pub fn fixed_visit(&self, node: usize) -> Option<bool> {
        self.cover_of(node).map_or(Some(true), |index| self.covers[index].fixed_visit())
    }

    /// Whether the depot or a covering row makes every tour visit some node that is not `inside`.
    pub fn must_leave(&self, inside: impl Fn(usize) -> bool) -> bool {
        (self.has_depot && !inside(0)) || self.covers.iter().any(|cover| !cover.is_met_by(&inside))
    }

    /// Whether no tour lies within `set`, because it must leave it or has more stops.
    pub fn excludes_tours(&self, set: &FixedBitSet) -> bool {
        set.count_ones(..) < self.stops || self.must_leave(|node| set[node])
    }

    /// The nodes of a tour with the least sum of `key`: each row's lowest members, and any depot.
    pub fn select(&self, key: impl Fn(usize) -> f64) -> Vec<usize> {
        let lowest = |cover: &Cover| {
            let mut members = cover.members().to_vec();
            keep_least(&mut members, cover.demand(), |&node| key(node));
            members
        };
        self.covers.iter().flat_map(lowest).chain(self.depot()).collect()
    }

    /// The instance on some `nodes`, in rising order, with other costs. `None` if those nodes hold
    /// no tour, or the costs are too large to add up.
    pub fn restrict(
        &self,
        nodes: &[usize],
        cost: impl Fn(usize, usize) -> f64,
    ) -> Option<Instance> {
        self.instance.part(nodes, cost).ok()
    }
}

/// Whole costs that add up exactly have no rounding error. That matters only where they are so large
/// that `NOISE` would hide a saving of 1.
fn noise(table: &[f64], nodes: usize) -> f64 {
    let legs = (nodes + EXTRA_LEGS) as f64;
    let (large, too_large) = (1.0 / NOISE / legs, EXACT_SUMS / legs);
    let is_exact = |&cost: &f64| cost < too_large && cost.fract() == 0.0;
    if table.iter().any(|&cost| cost >= large) && table.iter().all(is_exact) { 0.0 } else { NOISE }
}

/// All costs, row by row, unless there are too many or `stop` comes first.
fn tabulate(instance: &Instance, stop: Stop) -> Option<Vec<f64>> {
    let nodes = instance.nodes();
    let most = match instance.costs() {
        Costs::Points(Metric::Geo | Metric::Sphere | Metric::GreatCircle | Metric::Geom, _) => {
            MOST_TABULATED_ON_GLOBE
        }
        _ => MOST_TABULATED_NODES,
    };
    let mut table = (nodes <= most).then(|| vec![0.0; nodes * nodes])?;
    let rows = table.par_chunks_mut(nodes).with_min_len(NODES_PER_TASK).enumerate();
    rows.try_for_each(|(from, row)| {
        row.iter_mut().enumerate().for_each(|(to, cost)| *cost = instance.cost(from, to));
        (!stop()).then_some(())
    })?;
    Some(table)
}
