//! An instance laid out for fast search: costs in one array, and each node's nearest neighbours.

mod neighbours;

use ftsp_model::{Costs, Family, Instance, Metric};
use rayon::prelude::*;

use self::neighbours::{Lists, NODES_PER_TASK};
use crate::common::stop::Stop;

/// Up to this many nodes the costs are tabulated (72 MB). Beyond, they are asked of the instance.
const MOST_TABULATED_NODES: usize = 3_000;
/// The limit for coordinates on the globe (200 MB), where computing a cost is slower than a cache
/// miss.
const MOST_TABULATED_ON_GLOBE: usize = 5_000;

/// Costs, families and neighbour lists, of a [reduction](ftsp_model::Reduction)'s problem.
pub struct Graph<'a> {
    pub instance: &'a Instance,
    pub nodes: usize,
    pub symmetric: bool,
    /// Whether node 0 is a depot, and not a customer.
    pub has_depot: bool,
    /// Whether some nodes stand for one place, and must be visited in a row.
    pub has_twins: bool,
    pub families: &'a [Family],
    /// The customers whose families need a visit.
    pub customers: Vec<usize>,
    table: Vec<f64>,
    successors: Lists,
    /// This is empty when the costs are symmetric.
    predecessors: Lists,
}

impl<'a> Graph<'a> {
    /// Builds the table and the lists on the current rayon pool. Those not finished by the time of
    /// `stop` stay empty, which makes a search poor but not wrong.
    pub fn new(instance: &'a Instance, stop: Stop) -> Self {
        let families = instance.families();
        let needed = families.iter().filter(|family| family.visits > 0);
        let mut graph = Self {
            instance,
            nodes: instance.nodes(),
            symmetric: instance.is_symmetric(),
            has_depot: instance.shape().depot,
            has_twins: instance.has_twins(),
            families,
            customers: needed.flat_map(|family| family.members.iter().copied()).collect(),
            table: tabulate(instance, stop).unwrap_or_default(),
            successors: Vec::new(),
            predecessors: Vec::new(),
        };
        graph.successors = match instance.costs() {
            Costs::Points(..) | Costs::Aisles(..) if graph.table.is_empty() => {
                neighbours::by_index(instance, stop)
            }
            _ => neighbours::by_scan(instance, |node, other| graph.cost(node, other), stop),
        };
        if !graph.symmetric {
            graph.predecessors =
                neighbours::by_scan(instance, |node, other| graph.cost(other, node), stop);
        }
        graph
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
    pub fn stops(&self) -> usize {
        self.instance.visits() + usize::from(self.has_depot)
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

    /// Whether every tour visits some node that is not `inside`.
    pub fn must_leave(&self, inside: impl Fn(usize) -> bool) -> bool {
        let too_few = |family: &Family| {
            family.members.iter().filter(|&&node| inside(node)).count() < family.visits
        };
        (self.has_depot && !inside(0)) || self.families.iter().any(too_few)
    }

    /// The index of a customer's family.
    #[inline]
    pub fn family_index(&self, customer: usize) -> usize {
        self.instance.family_of(customer).expect("the depot has no family")
    }

    #[inline]
    pub fn family(&self, customer: usize) -> &'a Family {
        &self.families[self.family_index(customer)]
    }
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
