//! The problem that every method solves: a cheapest cycle whose nodes meet the covering rows.
//!
//! Cuts, reductions and moves ask it what a tour may do. None of them reads the user's instance.
//! The rows are either [`Cover`]s, which count visits exactly, or the [`Stock`] of an order in pieces.

mod cover;
mod coverage;
mod customers;
mod neighbours;
mod stock;
mod supplies;

use std::ops::Range;

pub use cover::Cover;
pub use coverage::Coverage;
pub use stock::{Stock, Tier};
pub use supplies::Supplies;

use fixedbitset::FixedBitSet;
use ftsp_model::{Costs, Instance, Metric};
use rayon::prelude::*;

use self::customers::customers;
pub use self::customers::first_customers;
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
/// The model of branch-and-cut has no tour of fewer stops, which would use an edge twice or none.
pub const LEAST_CYCLE: usize = 3;
/// The twins that stand for the start and the end of an [open](Problem::is_open) route.
pub const TERMINALS: [usize; 2] = [0, 1];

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
    cover_of: Vec<Option<u32>>,
    stock: Option<Stock<'a>>,
    most_stops: usize,
    /// The nodes that a tour may visit, other than the depot.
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
        let stock = instance.order().map(|order| Stock::new(order, instance.nodes()));
        let cover_of = |node| Some(instance.family_of(node).filter(|_| stock.is_none())? as u32);
        let table = tabulate(instance, stop).unwrap_or_default();
        let mut problem = Self {
            instance,
            nodes: instance.nodes(),
            symmetric: instance.is_symmetric(),
            has_depot: instance.shape().depot,
            has_twins: instance.has_twins(),
            customers: customers(instance),
            most_stops: match stock {
                Some(_) => instance.nodes(),
                None => instance.visits() + usize::from(instance.shape().depot),
            },
            covers,
            cover_of: (0..instance.nodes()).map(cover_of).collect(),
            stock,
            noise: if instance.order().is_some() { NOISE } else { noise(&table, instance.nodes()) },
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

    /// Whether it stands for a route with symmetric costs that does not return.
    pub fn is_open(&self) -> bool {
        self.has_depot && self.are_twins(TERMINALS[0], TERMINALS[1])
    }

    /// Whether a node is an end of such a route that may lie anywhere, so that its legs are free.
    pub fn is_anywhere(&self, node: usize) -> bool {
        self.instance.is_anywhere(node)
    }

    /// The lowest node that is in a family.
    pub fn first_customer(&self) -> usize {
        self.has_depot.into()
    }

    /// No tour has more stops, the depot included. In visits, every tour has this many.
    #[inline]
    pub fn most_stops(&self) -> usize {
        self.most_stops
    }

    /// No tour has fewer stops, the depot included.
    #[inline]
    pub fn least_stops(&self) -> usize {
        if self.stock.is_some() { 1 } else { self.most_stops }
    }

    /// The covering rows, if the instance is in pieces.
    #[inline]
    pub fn stock(&self) -> Option<&Stock<'a>> {
        self.stock.as_ref()
    }

    /// What a unit of [`Self::costs`] costs a tour.
    pub fn rate(&self) -> f64 {
        self.instance.rate()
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

    /// The covering rows that count visits, one for each family. An order in pieces has none.
    #[inline]
    pub fn covers(&self) -> &[Cover] {
        &self.covers
    }

    /// The covering rows of which every tour visits some member.
    pub fn required_covers(&self) -> impl Iterator<Item = &Cover> {
        self.covers.iter().filter(|cover| cover.is_required())
    }

    /// The index of the row that counts a node's visit. The depot has none.
    #[inline]
    pub fn cover_of(&self, node: usize) -> Option<usize> {
        self.cover_of[node].map(|index| index as usize)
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
        match &self.stock {
            Some(stock) => (self.is_depot(node) || stock.is_indispensable(node)).then_some(true),
            None => self.cover_of(node).map_or(Some(true), |it| self.covers[it].fixed_visit()),
        }
    }

    /// Whether the depot or a covering row makes every tour visit some node that is not `inside`.
    pub fn must_leave(&self, inside: impl Fn(usize) -> bool) -> bool {
        (self.has_depot && !inside(0))
            || self.covers.iter().any(|cover| !cover.is_met_by(&inside))
            || self.stock.as_ref().is_some_and(|stock| !stock.is_met_by(&inside))
    }

    /// Whether no tour of branch-and-cut lies within `set`, because it must leave it or has more
    /// stops. In pieces, the tours of fewer than [`LEAST_CYCLE`] stops are tried apart.
    pub fn excludes_tours(&self, set: &FixedBitSet) -> bool {
        let stops = if self.stock.is_some() { LEAST_CYCLE } else { self.most_stops };
        set.count_ones(..) < stops || self.must_leave(|node| set[node])
    }

    /// The nodes of a tour that resembles some `visits`, from 0 to 1: each row's highest members,
    /// and any depot. In pieces, they are the nodes above a half, and the highest that those need.
    pub fn select(&self, visits: impl Fn(usize) -> f64) -> Vec<usize> {
        let key = |node: usize| -visits(node);
        if let Some(stock) = &self.stock {
            let (mut nodes, mut supplies) = (Vec::from_iter(0..self.nodes), Supplies::empty(stock));
            keep_least(&mut nodes, usize::MAX, |&node| key(node));
            nodes.retain(|&node| {
                let is_kept =
                    visits(node) > 0.5 || self.is_depot(node) || supplies.are_helped_by(node);
                supplies.count(node, is_kept.into());
                is_kept
            });
            return nodes;
        }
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
